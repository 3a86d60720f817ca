"""Real MLflow: on SQLite, and as a server on loopback."""

import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pandas as pd
import pytest

import wecfarm
from tests.support import programs
from tests.support.programs import free_port, listening, record, start, wait_for
from wecfarm.config.compose import load_config
from wecfarm.runner.tracking import tracking_uri
from wecfarm.settings.on_site import SweepConfig


def runs_in(uri):
    from mlflow import MlflowClient

    client = MlflowClient(uri)
    return client, client.search_runs([client.get_experiment_by_name("wecfarm").experiment_id])


@contextmanager
def server(port):
    command = ("server", "--host=127.0.0.1", f"--port={port}", "--workers=1", "--backend-store-uri=sqlite:///server.db")
    process = subprocess.Popen(
        [sys.executable, "-m", "mlflow", *command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        wait_for(lambda: listening(port))
        yield
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.mark.slow
def test_the_runs_of_a_sweep(quick, tmp_path):
    logged = [*quick, "tracking=mlflow", "tracking.uri=odd ?%20 place/runs.db", "scenario=cable", "report.enabled=true"]
    uri = tracking_uri(load_config(SweepConfig, logged).tracking)
    wecfarm.sweep([*logged, "executions=2"])
    results = wecfarm.sweep(logged)
    wecfarm.sweep(logged)
    client, runs = runs_in(uri)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["odd ?%20 place", "out"]
    assert (
        len(runs) == 3
        and {run.info.status for run in runs} == {"FINISHED"}
        and {run.data.tags["synthetic"] for run in runs} == {"true"}
    )
    (parent,) = [run for run in runs if "mlflow.parentRunId" not in run.data.tags]
    found = results.summary["scenarios"]["cable"]
    assert (parent.data.metrics["optimum_lcoe"], parent.data.metrics["star_gap_percent"]) == (
        found["optimum"]["lcoe"],
        found["star"]["gap_percent"],
    )
    files = {
        file.path
        for folder in (None, "layouts", "figures")
        for file in client.list_artifacts(parent.info.run_id, folder)
    }
    assert {
        "ranking.csv",
        "report.html",
        "layouts/cable-star.csv",
        "layouts/cable-best.geojson",
        "figures/convergence.png",
    } <= files
    (child,) = [run for run in runs if run.data.params.get("mutation_rate") == "0.1"]
    row = results.ranking.query("mutation_rate == 0.1").iloc[0, 3:]
    curves = results.curves("cable", 0.1, 0.6)
    assert (
        child.data.tags["mlflow.parentRunId"] == parent.info.run_id
        and {name: child.data.metrics[name] for name in row.index} == row.to_dict()
    )
    for name, expected in (
        ("execution/005", curves[5]),
        ("lcoe_mean", curves.mean(axis=0)),
        ("lcoe_std", curves.std(axis=0)),
    ):
        history = sorted((point.step, point.value) for point in client.get_metric_history(child.info.run_id, name))
        assert history[-1][0] == 39 and [value for _, value in history] == pytest.approx(
            expected[[step for step, _ in history]], rel=1e-4
        )
    whole = pd.read_parquet(client.download_artifacts(child.info.run_id, "curves.parquet", str(tmp_path)))
    assert whole["lcoe_curve"][5].tolist() == curves[5].tolist()
    path = client.download_artifacts(child.info.run_id, "best_layouts.csv", str(tmp_path))
    expected = results.executions.query("mutation_rate == 0.1")[["execution", "lcoe", "x", "y"]].explode(["x", "y"])
    assert Path(path).read_text() == expected.to_csv(index=False) and child.info.end_time >= child.info.start_time


@pytest.mark.slow
def test_a_server_that_goes_away_in_the_middle(quick, tmp_path):
    port = free_port()
    uri = f"http://ann:hunter2@127.0.0.1:{port}"
    logging = "tracking=mlflow", f"tracking.uri={uri}", "tracking.run_per_execution=true"
    with server(port):
        sweep = start("sweep", *quick, "executions=20", *logging, log="log")
        wait_for(
            lambda: sqlite3.connect("server.db", timeout=60).execute("select count(*) from runs").fetchone()[0] > 5
        )
    assert sweep.wait(120) == 0
    assert "To log them later:\n  wecfarm report results=" in (tmp_path / "log").read_text()
    wecfarm.sweep([*quick, "executions=20", "output_dir=unbroken"])
    assert record("out") == record("unbroken")
    with server(port):
        said = programs.wecfarm("report", "results=out", *logging)
        _, runs = runs_in(f"http://127.0.0.1:{port}")
    assert len(runs) == len({run.data.tags["wecfarm.key"] for run in runs}) == 3 + 6 + 120
    assert {run.info.status for run in runs} == {"FINISHED"} and "hunter2" not in said.stdout + said.stderr
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and b"hunter2" in path.read_bytes()]


def check_dashboard(said):
    """With the address and the token that the sweep printed."""
    address, token_file = re.search(r"Ray dashboard: (\S+) \(it asks for the token in (.+?);", said).groups()

    def ask(path):
        request = Request(address + path, headers={"Authorization": f"Bearer {Path(token_file).read_text()}"})
        return json.load(urlopen(request, timeout=60))

    with pytest.raises(HTTPError, match="401"):
        urlopen(f"{address}/api/cluster_status", timeout=60)
    wait_for(lambda: re.search(r"Active:\s+1 node", ask("/api/cluster_status?format=1")["data"]["clusterStatus"]), 60)
    (job,) = ask("/api/jobs/")
    assert "tracking.uri=http://***@127.0.0.1" in job["entrypoint"]


@pytest.mark.slow
def test_a_silent_server_is_given_up_on_and_the_dashboard_shows_the_cluster_but_no_password(quick, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent, tempfile.TemporaryDirectory(dir="/tmp") as ray_files:
        uri = f"tracking.uri=http://ann:hunter2@127.0.0.1:{silent.getsockname()[1]}"
        keys = "runner=ray", "runner.keep_dashboard=true", "tracking=mlflow", uri, "tracking.timeout_s=2"
        monkeypatch.setenv("RAY_TMPDIR", ray_files)
        sweep = start("sweep", *quick, *keys, log="log")
        try:
            wait_for(lambda: "stays open" in Path("log").read_text())
            check_dashboard(Path("log").read_text())
            logs = [path for path in Path(ray_files).rglob("*") if path.is_file()]
            assert logs and not [path for path in logs if b"hunter2" in path.read_bytes()]
        finally:
            sweep.terminate()
        assert sweep.wait(60) == 0 and not list(Path(ray_files).glob("ray/session*"))
    said = Path("log").read_text()
    assert "no answer within tracking.timeout_s=2" in said and "hunter2" not in said


@pytest.mark.slow
def test_ui_serves_the_default_store(quick):
    assert "no MLflow store yet" in programs.wecfarm("ui", code=2).stderr
    wecfarm.sweep([*quick, "tracking=mlflow"])
    ui = start("ui", f"port={(port := free_port())}", "browser=false", log="log")
    try:
        wait_for(lambda: "/runs?workflowType=machine_learning&viewStateShareKey=" in Path("log").read_text())
        assert (
            b'"wecfarm"'
            in urlopen(
                Request(f"http://127.0.0.1:{port}/api/2.0/mlflow/experiments/get-by-name?experiment_name=wecfarm"),
                timeout=120,
            ).read()
        )
    finally:
        ui.terminate()
    assert ui.wait(60) == 0
    wait_for(lambda: not listening(port))
