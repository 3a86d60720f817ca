"""The folder of a multirun: a numbered results folder for each job, and multirun.json, which says which is which."""

import uuid
from pathlib import Path
from typing import Any

from wecfarm.config.aliases import ALIASES
from wecfarm.errors import InputError
from wecfarm.files import check_shape, read_json, write_json

MULTIRUN = "multirun.json"


def is_multirun(folder: Path) -> bool:
    return (folder / MULTIRUN).is_file()


def read_multirun(folder: Path) -> dict[str, Any]:
    """Its `id`, and under `jobs` the swept values of job 0, 1 and so on."""
    stored = check_shape(folder / MULTIRUN, read_json(folder / MULTIRUN), {"id": str, "jobs": list})
    if not all(
        isinstance(job, dict) and all(isinstance(value, str) for value in job.values()) for job in stored["jobs"]
    ):
        raise InputError(f"{folder / MULTIRUN}: its jobs are not as wecfarm wrote them. Restore it from a copy.")
    return stored


def enrol(folder: Path, jobs: list[dict[str, str]]) -> tuple[str, list[int]]:
    """The multirun's id and each job's number. A job keeps its number when values are added or reordered."""
    stored: dict[str, Any] = {"id": uuid.uuid4().hex, "jobs": []}
    if is_multirun(folder):
        stored = read_multirun(folder)
    spelled = {ALIASES.get(key, key): key for job in stored["jobs"] for key in job}  # A key keeps its first name.
    jobs = [{spelled.get(ALIASES.get(key, key), key): value for key, value in job.items()} for job in jobs]
    stored["jobs"] += [job for job in jobs if job not in stored["jobs"]]
    write_json(folder / MULTIRUN, stored)
    return stored["id"], [stored["jobs"].index(job) for job in jobs]
