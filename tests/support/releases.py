"""Comparing today's wecfarm with what a release recorded in tests/released."""

import tarfile

import numpy as np
import pytest
import yaml

from wecfarm.config.compose import COMMAND_CONFIGS, study_schema
from wecfarm.config.listing import listing

QUIET = ["runner=serial", "tracking=none", "report.enabled=false"]


def unpack(release, folder):
    with tarfile.open(release / "folders.tar.xz") as archive:
        archive.extractall(folder, filter="data")


def printed_config(command, keys=None):
    """What `wecfarm COMMAND --cfg` prints. `command` may hold presets, and `keys` are further overrides."""
    name, *presets = command.split()
    schema = COMMAND_CONFIGS.get(name) or study_schema(presets)
    overrides = dict(preset.split("=") for preset in presets) | (keys or {})
    return yaml.safe_load(listing(schema, overrides, None, explained=False))


def flatten(values, prefix=""):
    """Nested dicts under dotted keys."""
    flat = {}
    for name, value in values.items():
        flat |= flatten(value, f"{prefix}{name}.") if isinstance(value, dict) else {f"{prefix}{name}": value}
    return flat


def as_overrides(config):
    """The keys of a printed config that can be given one by one."""
    keys = flatten(config)
    return {key: value for key, value in keys.items() if not key.startswith("scenarios.") and ".sides_m." not in key}


def assert_holds(now, then, where="summary"):
    """A later release may add keys and cautions."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where} lacks {key}"
            assert_holds(now[key], value, f"{where}.{key}")
    elif where.endswith(".cautions"):
        assert set(then) <= set(now), where
    elif isinstance(then, list | np.ndarray):
        assert len(now) == len(then), where
        for index, pair in enumerate(zip(now, then)):
            assert_holds(*pair, f"{where}[{index}]")
    else:
        assert now == (pytest.approx(then, rel=1e-6, abs=1e-6) if isinstance(then, float) else then), where


def files_of(folder):
    """Without the checksums in the chunks' names."""
    paths = [path.relative_to(folder) for path in folder.rglob("[!.]*.*")]
    return {str(path).rpartition("_")[0] if path.parent.name == "curves" else str(path) for path in paths}


def assert_same_columns(now, then):
    """A later release may add columns at the end of a table."""
    for table in then.rglob("*.csv"):
        columns = (now / table.relative_to(then)).read_text().splitlines()[0]
        assert columns.startswith(table.read_text().splitlines()[0]), table.name
