"""What release 0.1.0 did, which every later one must do too. That release wrote 0.1.0/, which is never made again."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
import yaml

import wecfarm
from tests.support import programs
from tests.support.releases import (
    QUIET,
    as_overrides,
    assert_holds,
    assert_same_columns,
    files_of,
    printed_config,
    unpack,
)

RELEASE = Path(__file__).with_name("0.1.0")
COMMIT = "a0cbc57"
SWEEPS = yaml.safe_load((RELEASE / "sweeps.yaml").read_text())
KEYS = yaml.safe_load((RELEASE / "keys.yaml").read_text())
# BLAS rounds by the kind of processor, and these searches follow ties that the rounding breaks.
WITH_TIES = {"electrical_clusters", "tethered_front"}


@pytest.fixture(autouse=True)
def _unpacked(tmp_path):
    unpack(RELEASE, tmp_path)


def assert_same_executions(now, then):
    assert_holds(now.executions.to_dict("records"), then.executions.to_dict("records"), "executions")


def run_release(name, source):
    """The release's own code, on this processor."""
    archived = subprocess.run(["git", "archive", "-o", f"{source}.tar", COMMIT], cwd=programs.ROOT).returncode == 0
    programs.need(archived, f"the search leaves its record on this processor, and the checkout lacks commit {COMMIT}")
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
    assert_same_columns(now.folder, then.folder)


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
    assert_holds(printed_config(command), KEYS[command], command)
    assert_holds(printed_config(command, as_overrides(KEYS[command])), KEYS[command], command)


def test_the_released_names_are_there():
    names = {"InputError", "RunError", "array_coefficients", "build_site", "evaluate", "load_results", "sweep"}
    assert names <= set(wecfarm.__all__)
    assert all(callable(getattr(wecfarm, name)) for name in names)
