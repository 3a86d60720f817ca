"""Broken writes, links, edited files and cut-off caches."""

import json
import os
import shutil
import sqlite3
import sys
import tarfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import yaml

import wecfarm
from tests.support.programs import ROOT, record, run
from wecfarm import InputError
from wecfarm.cli import main
from wecfarm.runner.mlflow_runs import log_files, log_runs
from wecfarm.runner.mlflow_store import Store
from wecfarm.runner.tracking import sqlite_uri
from wecfarm.settings.running import Tracking

TINY = ["scenario=baseline", "ga.mutation_rates=[0.1]", "executions=2", "runner.chunk_size=1", "park.devices=2"]
ONE_KERNEL = "from wecfarm.optimisers._kernels.random_numbers import *; print(skip(new_stream(7), 1))"
SITE_KEYS = [
    "bathymetry.path=a.nc",
    "waves.path=w.csv",
    "area=[-3.9,43.4,-3.8,43.5]",
    "landing=[-3.8,43.4]",
    "output=bay.nc",
]


@pytest.fixture
def tiny(quick):
    return [*quick, *TINY]


@pytest.fixture
def report(monkeypatch, capsys):
    """`wecfarm report` in this process: its exit code and what it said."""
    monkeypatch.setattr("wecfarm.cli._log_to_standard_error", lambda: None)
    monkeypatch.setattr("wecfarm.cli.signal.signal", lambda *_: None)
    return lambda: (main(["report", "results=out"]), capsys.readouterr().err)


@pytest.mark.slow
def test_any_write_may_fail(tiny):
    command = sys.executable, "-m", "tests.support.broken_writes", *tiny
    broken = json.loads(run(*command, env=os.environ | {"PYTHONPATH": str(ROOT)}, timeout=900).stdout)
    assert broken["write"] > broken["rename"] >= 15 and broken["commit"] >= 5


@pytest.mark.slow
@pytest.mark.parametrize("name", ["figures", "layouts", "curves", "notes.csv", ".lock", "layouts/baseline-a.csv"])
def test_a_link_out_of_the_folder_is_refused(tiny, report, tmp_path, name):
    wecfarm.sweep(tiny)
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "mine.png").write_text("mine")
    if (link := Path("out", name)).exists():
        link.rename("set_aside")
    link.symlink_to(elsewhere / "mine.png" if "." in name else elsewhere)
    code, said = report()
    assert code == 2 and f"{name}: is a link" in said
    with pytest.raises(InputError, match="is a link"):
        wecfarm.sweep(tiny)
    assert {path.name: path.read_text() for path in elsewhere.iterdir()} == {"mine.png": "mine"}


def test_a_folder_knows_its_settings_without_config_yaml(tiny, report):
    wecfarm.sweep(tiny)
    expected, config = record("out"), Path("out/config.yaml")
    config.write_text(config.read_text().replace("mooring_eur_per_m: 400", "mooring_eur_per_m: 900"))
    code, said = report()
    assert code == 2 and "was edited" in said
    for _ in ("edited", "missing"):
        with pytest.raises(InputError, match=r"mooring_eur_per_m \(was 400"):
            wecfarm.sweep([*tiny, "cost.mooring_eur_per_m=900", "executions=3"])
        config.unlink(missing_ok=True)
    wecfarm.sweep(tiny)
    assert record("out") == expected and config.exists()


def test_a_released_folder_with_another_config_is_not_continued():
    with tarfile.open(ROOT / "tests/released/0.1.0/folders.tar.xz") as archive:
        archive.extractall(filter="data")
    keys = yaml.safe_load((ROOT / "tests/released/0.1.0/sweeps.yaml").read_text())["cable_and_mooring"]
    keys += ["runner=serial", "tracking=none", "output_dir=cable_and_mooring", "cost.mooring_eur_per_m=900"]
    config = Path("cable_and_mooring/config.yaml")
    config.write_text(config.read_text().replace("mooring_eur_per_m: 400", "mooring_eur_per_m: 900"))
    with pytest.raises(InputError, match="another LCOE"):
        wecfarm.sweep(keys)
    config.unlink()
    with pytest.raises(InputError, match=r"lost its config\.yaml"):
        wecfarm.sweep(keys)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["manifest.json", "summary.json", "optima.json", "device_and_waves.json"])
def test_ill_shaped_json_is_named_or_made_again(tiny, report, monkeypatch, name):
    monkeypatch.setattr("wecfarm.report.page.write_page", lambda *_, **__: None)
    monkeypatch.setattr("wecfarm.papers.todos_santos.study.CableAndMooring.sections", lambda *_: [])
    wecfarm.sweep(tiny)
    expected, path = record("out"), Path("out", name)
    whole = json.loads(path.read_text())
    for document in ([], None, {}, *(whole | {key: [["x"]]} for key in whole)):
        path.write_text(json.dumps(document))
        code, said = report()
        assert (code == 0 and record("out") == expected) or (code == 2 and name in said), document


def log_to(database):
    database.parent.mkdir(exist_ok=True)
    store, folder = Store(Tracking(uri=sqlite_uri(database))), Path("out").absolute()
    store.open()
    log_files(store, folder, log_runs(store, folder))


def column(database, query):
    with closing(sqlite3.connect(database)) as connection:
        return [value for (value,) in connection.execute(query)]


@pytest.mark.slow
def test_a_store_that_is_cut_short_moved_or_emptied(tiny, tmp_path):
    from mlflow import MlflowClient
    from sqlalchemy import Engine, event

    def interrupt(connection, cursor, statement, *_):
        if "CREATE TABLE latest_metrics" in statement:
            raise KeyboardInterrupt

    wecfarm.sweep(tiny)
    first, moved = tmp_path / "first" / "mlflow.db", tmp_path / "moved" / "mlflow.db"
    event.listen(Engine, "after_cursor_execute", interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            log_to(tmp_path / "cut.db")
        assert not list(tmp_path.glob("*cut.db*"))
        with pytest.raises(KeyboardInterrupt):  # MLflow by itself leaves a broken one.
            MlflowClient(sqlite_uri(tmp_path / "half.db")).search_experiments()
    finally:
        event.remove(Engine, "after_cursor_execute", interrupt)
    first.parent.mkdir()
    shutil.copy("half.db", first)
    log_to(first)
    assert column(first, "select status from runs") == ["FINISHED"] * 2

    first.parent.rename(moved.parent)
    wecfarm.sweep([*tiny, "executions=3"])
    log_to(moved)
    artifacts = column(moved, "select artifact_uri from runs")
    assert len(artifacts) == 4 and all(uri.startswith(moved.parent.as_uri()) for uri in artifacts)
    assert not first.parent.exists() and len(list(moved.parent.rglob("summary.json"))) == 2

    MlflowClient(sqlite_uri(moved)).delete_experiment("1")
    log_to(moved)
    assert column(moved, "select experiment_id from runs where lifecycle_stage = 'active'") == [2, 2]


@pytest.mark.slow
def test_cut_off_kernels_are_compiled_again(tmp_path):
    options = {"env": os.environ | {"WECFARM_CACHE": str(tmp_path), "PYTHONPATH": str(ROOT)}}
    expected = run(sys.executable, "-c", ONE_KERNEL, **options).stdout
    for pattern in ("*.nbc", "*.nbi"):
        (path,) = tmp_path.rglob(pattern)
        os.truncate(path, 100)
        assert run(sys.executable, "-c", ONE_KERNEL, **options).stdout == expected and path.stat().st_size > 100


@pytest.mark.slow
def test_a_copy_of_the_package_finds_its_kernels_compiled(tmp_path):
    """As on a cluster, where Ray unpacks the package in a new folder for each job."""
    shutil.copytree(ROOT / "wecfarm", tmp_path / "job" / "wecfarm", copy_function=shutil.copy)
    script = f"{ONE_KERNEL}; print(len(skip.stats.cache_hits), skip.__code__.co_filename)"
    for hits, folder in enumerate((ROOT, tmp_path / "job")):
        variables = {"WECFARM_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(folder)}
        assert f"\n{hits} {folder}" in run(sys.executable, "-c", script, env=os.environ | variables).stdout


def test_a_cut_off_default_site_is_made_again(tmp_path, monkeypatch):
    from tests.support.sites import bay
    from wecfarm.site import synthetic

    monkeypatch.setattr(synthetic, "cache_folder", lambda: tmp_path)
    size = (path := synthetic.synthetic_site_file(bay)).stat().st_size
    for kept in (size // 2, 0):
        os.truncate(path, kept)
        assert synthetic.synthetic_site_file(bay).stat().st_size == size


@pytest.mark.slow
def test_cut_off_panel_solutions_are_solved_again(tmp_path, monkeypatch):
    from wecfarm.energy.hydro import bem, body
    from wecfarm.energy.hydro.shape import device_hull
    from wecfarm.settings.parts import Device

    for module in (bem, body):
        monkeypatch.setattr(module, "cache_folder", lambda: tmp_path)
    expected = body.load_body(device_hull(Device()), 30.0, np.array([8.0])).response
    for path in tmp_path.glob("*.npz"):
        os.truncate(path, path.stat().st_size // 2)
    assert body.load_body(device_hull(Device()), 30.0, np.array([8.0])).response == pytest.approx(expected)


def test_a_site_that_was_cut_short_is_written_by_the_same_command(tmp_path, monkeypatch):
    from tests.support.sites import bay
    from wecfarm.commands import site
    from wecfarm.config.compose import load_config
    from wecfarm.settings.site import SiteConfig

    def killed(_, path):
        path.with_name(f".{path.name}.1.partial").write_text("half")
        raise KeyboardInterrupt

    config, output = load_config(SiteConfig, SITE_KEYS), Path("bay.nc")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(site, "write_site", killed)
        site._write_both(bay(), b"picture", output)
    site._check_output(output, config)
    site._write_both(bay(), b"picture", output)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bay.nc", "bay.png"]
    with pytest.raises(InputError, match="exists"):
        site._check_output(output, config)
