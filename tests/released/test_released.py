"""What release 0.1.0 did, which every later one must do too. That release wrote 0.1.0/, which is never made again."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest
import yaml

import wecfarm
from tests.support import programs
from wecfarm.config.check import flatten

RELEASE = Path(__file__).with_name("0.1.0")
COMMIT = "a0cbc57"
SWEEPS = yaml.safe_load((RELEASE / "sweeps.yaml").read_text())
KEYS = yaml.safe_load((RELEASE / "keys.yaml").read_text())
QUIET = ["runner=serial", "tracking=none", "report.enabled=false"]
# BLAS rounds by the kind of processor, and these searches follow ties that the rounding breaks.
WITH_TIES = {"electrical_clusters", "tethered_front"}


@pytest.fixture(autouse=True)
def _unpacked(tmp_path):
    with tarfile.open(RELEASE / "folders.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")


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


def assert_same_executions(now, then):
    assert_holds(now.executions.to_dict("records"), then.executions.to_dict("records"), "executions")


def run_release(name, source):
    """The release's own code, on this processor."""
    if subprocess.run(["git", "archive", "-o", f"{source}.tar", COMMIT], cwd=programs.ROOT).returncode:
        pytest.skip(f"the search leaves its record on this processor, and the checkout lacks commit {COMMIT}")
    with tarfile.open(f"{source}.tar") as files:
        files.extractall(source, filter="data")
    script = "import sys, wecfarm; wecfarm.sweep(sys.argv[1:]); print(wecfarm.__file__)"
    apart = os.environ | {"PYTHONPATH": str(source), "WECFARM_CACHE": str(source / "cache")}
    ended = programs.run(sys.executable, "-c", script, *SWEEPS[name], *QUIET, "output_dir=then", env=apart)
    assert str(source) in ended.stdout
    return wecfarm.load_results("then")


@pytest.mark.slow
@pytest.mark.parametrize("name", SWEEPS)
def test_a_released_command_gives_its_summary_executions_and_files(name, tmp_path):
    then, now = wecfarm.load_results(name), wecfarm.sweep([*SWEEPS[name], *QUIET, "output_dir=now"])
    try:
        assert_same_executions(now, then)
    except AssertionError:
        if name not in WITH_TIES:
            raise
        then = run_release(name, tmp_path / "release")
        assert_same_executions(now, then)
    assert_holds(now.summary, then.summary)
    assert files_of(then.folder) <= files_of(now.folder)
    for table in then.folder.rglob("*.csv"):
        columns = (now.folder / table.relative_to(then.folder)).read_text().splitlines()[0]
        assert columns.startswith(table.read_text().splitlines()[0]), table.name


@pytest.mark.slow
@pytest.mark.parametrize("name", SWEEPS)
def test_a_released_folder_is_continued(name):
    then = wecfarm.load_results(name)
    summary, count = then.summary, len(then.executions)
    lost, *kept = programs.pieces(name)
    lost.unlink()
    written = [path.stat().st_mtime_ns for path in kept]
    now = wecfarm.sweep([*SWEEPS[name], *QUIET, f"output_dir={name}"])
    assert_holds(now.summary, summary)
    assert len(now.executions) == count
    assert [path.stat().st_mtime_ns for path in kept] == written


@pytest.mark.slow
@pytest.mark.parametrize("name", SWEEPS)
def test_a_released_folder_is_rebuilt_without_its_inputs(name, tmp_path):
    summary = wecfarm.load_results(name).summary
    shutil.move(name, "moved")
    for path in tmp_path.glob("*.*"):
        path.unlink()
    programs.wecfarm("report", "results=moved")
    assert_holds(wecfarm.load_results("moved").summary, summary)
    assert Path("moved/report.html").stat().st_size > 50_000


@pytest.mark.parametrize("command", KEYS)
def test_every_released_key_keeps_its_default_and_can_be_set(command):
    from wecfarm.config.compose import COMMAND_CONFIGS, study_schema
    from wecfarm.config.listing import listing

    name, *presets = command.split()
    schema = COMMAND_CONFIGS.get(name) or study_schema(presets)
    assert_holds(yaml.safe_load(listing(schema, presets, None, explained=False)), KEYS[command], command)
    given = {key: value for key, value in flatten(KEYS[command]).items() if not key.startswith("scenarios.")}
    given = dict(preset.split("=") for preset in presets) | {
        key: value for key, value in given.items() if ".sides_m." not in key
    }
    assert_holds(yaml.safe_load(listing(schema, given, None, explained=False)), KEYS[command], command)


def test_the_released_names_are_there():
    names = {"InputError", "RunError", "array_coefficients", "build_site", "evaluate", "load_results", "sweep"}
    assert names <= set(wecfarm.__all__)
    assert all(callable(getattr(wecfarm, name)) for name in names)
