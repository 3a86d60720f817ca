"""Hydra's multirun: from overrides with several values to a checked config for each job."""

import math
import re
from dataclasses import dataclass
from itertools import islice, product

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from wecfarm.config.aliases import ALIASES
from wecfarm.config.compose import load_config, study_schema
from wecfarm.config.overrides import pairs_of
from wecfarm.errors import InputError, first_line
from wecfarm.settings.running import RunConfig

MAX_JOBS = 1000
_FUNCTION = re.compile(r"(range|choice|sort|shuffle|int|float|glob|interval|tag)\(.*\)")


@dataclass(frozen=True)
class JobConfig:
    """`values` has the keys that differ between the jobs, as they were typed. `overrides` has all of this job's."""

    values: dict[str, str]
    overrides: dict[str, str]
    config: RunConfig


def label_of(values: dict[str, str]) -> str:
    return " ".join(f"{key}={value}" for key, value in values.items()) or "the only job"


def load_jobs(overrides: list[str], config_dir: str | None, schema: type[RunConfig] | None = None) -> list[JobConfig]:
    """Every combination of the values, with the last key changing fastest. The `schema` is by default the study's."""
    choices = {key.lstrip("+"): _values(key, text) for key, text in pairs_of(overrides)}
    swept = [key for key, values in choices.items() if len(values) > 1]
    for key in swept:
        if key.partition(".")[0] in ("output_dir", "runner", "tracking") and key != "runner.chunk_size":
            raise InputError(f"{key}: all jobs of -m share it. Give one value, in inner quotes if it holds a comma.")
    if math.prod(map(len, choices.values())) > MAX_JOBS:
        raise InputError(f"-m: {' x '.join(swept)} give over {MAX_JOBS} jobs, which is the limit. Give fewer values.")
    typed = {ALIASES.get(key, key): key for key in (override.partition("=")[0].lstrip("+") for override in overrides)}
    jobs = []
    for values in product(*choices.values()):
        chosen = dict(zip(choices, values))
        config = load_config(schema or study_schema(chosen, config_dir), chosen, config_dir)
        jobs.append(JobConfig({typed[key]: chosen[key] for key in swept}, chosen, config))
    if any(f"${{{key}}}" in choices.get("output_dir", [""])[0] for key in swept):
        raise InputError("output_dir: with -m it holds all jobs, so it cannot refer to a key that differs among them.")
    return jobs


def _values(key: str, text: str) -> list[str]:
    values = _from_function(key, text) if _FUNCTION.fullmatch(text) else _split_at_commas(text)
    if not values or "" in values or len(set(values)) < len(values):
        raise InputError(f"{key}={text}: has an empty or a repeated value. Give each value once.")
    return values


def _from_function(key: str, text: str) -> list[str]:
    try:
        override = OverridesParser.create().parse_override(f"key={text}")
        if not override.is_sweep_override():
            return [text]
        if text.startswith("glob") or override.is_interval_sweep():
            raise InputError(f"{key}={text}: glob() and interval() are not supported. List the values, or use range().")
        return list(islice(override.sweep_string_iterator(), MAX_JOBS + 1))
    except HydraException as error:
        raise InputError(
            f"{key}={text}: cannot be understood ({first_line(error)}). Write range(START,STOP,STEP), or 1,2,3."
        ) from None


def _split_at_commas(text: str) -> list[str]:
    """Not within brackets or quotes. Hydra's own parser refuses paths with blanks or accents."""
    values, depth, quote = [""], 0, ""
    for character in text:
        if quote:
            quote = "" if character == quote else quote
        elif character in "'\"" and (depth or not values[-1].strip()):
            quote = character
        elif character in "([{":
            depth += 1
        elif character in ")]}":
            depth = max(depth - 1, 0)
        elif character == "," and not depth:
            values.append("")
            continue
        values[-1] += character
    return [value.strip() for value in values]
