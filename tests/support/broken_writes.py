"""Fail the n-th write, rename or database commit of a sweep, for every n, and then give the same command again.

The sweep logs to a real MLflow store, but from this process, so that those writes are counted too, and MLflow is
imported only once. Prints how many steps of each kind it broke.
"""

import errno
import gc
import json
import os
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from mlflow import MlflowClient
from sqlalchemy import Engine, event

import wecfarm.commands.sweep
from wecfarm import InputError, RunError
from wecfarm.config.compose import load_config
from wecfarm.runner.mlflow_runs import log_files, log_runs
from wecfarm.runner.mlflow_store import Store
from wecfarm.runner.tracking import sqlite_uri
from wecfarm.settings.on_site import SweepConfig
from wecfarm.settings.running import Tracking

HERE = Path.cwd()
URI = sqlite_uri(HERE / "mlflow.db")
CONFIG = load_config(SweepConfig, sys.argv[1:])
broken = Counter()
steps_left = None


def step(kind):
    global steps_left
    if steps_left == 0:
        steps_left = None
        broken[kind] += 1
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    if steps_left is not None:
        steps_left -= 1


def audit(name, arguments):
    if name == "os.rename" and str(arguments[1]).startswith(str(HERE)):
        step("rename")
    if name == "sqlite3.connect" and sys._getframe(1).f_code.co_name == "insert_batch":
        step("commit")
    if name == "open" and str(arguments[0]).startswith(str(HERE)) and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        step("write")


def note_change(connection, cursor, statement, *_):
    connection.info["changed"] = connection.info.get("changed") or not statement.startswith(("SELECT", "PRAGMA"))


def commit(connection):
    if connection.info.pop("changed", False):
        step("commit")


class TrackerHere:
    """As Tracker, it logs nothing more after a failure, and lets the sweep go on."""

    def __init__(self, tracking):
        self.store, self.failed = Store(tracking), False

    def open(self, folder):
        self.folder = folder
        self.attempt(self.store.open)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def attempt(self, action):
        if not self.failed:
            try:
                return action()
            except Exception:
                self.failed = True

    def log_runs(self):
        self.parents = self.attempt(lambda: log_runs(self.store, self.folder))

    def log_files(self):
        self.attempt(lambda: log_files(self.store, self.folder, self.parents))

    def wait(self):
        return None


def files_in(folder):
    """Three count only by being there: two name their folder, and netCDF never writes the same bytes twice."""
    unique = "config.yaml", "manifest.json", "park.nc"
    return {
        str(path.relative_to(folder)): None if path.name in unique else path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".lock"
    }


def outcome(name):
    client = MlflowClient(URI)
    runs = client.search_runs([client.get_experiment_by_name(name).experiment_id], order_by=["attributes.run_name"])
    logged = [
        (
            run.data.tags["wecfarm.key"],
            run.info.status,
            run.data.params,
            {key: len(client.get_metric_history(run.info.run_id, key)) for key in run.data.metrics if "/" in key},
            run.data.metrics,
            files_in(HERE / "mlflow-artifacts" / run.info.run_id),
        )
        for run in runs
    ]
    return files_in(HERE / name / "out"), logged


def config_of(name):
    tracking = Tracking(uri=URI, experiment=name)
    return replace(CONFIG, tracking=tracking, output_dir=str(HERE / name / "out"))


def sweep(config):
    with TrackerHere(config.tracking) as tracker:
        wecfarm.commands.sweep.command(config, tracker)


if __name__ == "__main__":
    wecfarm.commands.sweep.print_outcome = lambda *_: None
    sweep(config_of("unbroken"))
    expected = outcome("unbroken")
    assert len(expected[1]) == 2 and all(status == "FINISHED" for _, status, *_ in expected[1])
    gc.freeze()
    sys.addaudithook(audit)
    event.listen(Engine, "before_cursor_execute", note_change)
    event.listen(Engine, "commit", commit)
    for n in count():
        config, steps_left = config_of(f"broken-{n}"), n
        with suppress(InputError, RunError):
            sweep(config)
        if steps_left is not None:
            break
        sweep(config)
        assert outcome(f"broken-{n}") == expected, f"step {n}"
    print(json.dumps(broken))
