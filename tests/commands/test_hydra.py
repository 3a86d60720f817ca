"""What a user of Hydra expects."""

import os
import sqlite3
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml

import wecfarm
from tests.support import programs
from tests.support.programs import ROOT, pieces, record
from wecfarm import InputError
from wecfarm.config.compose import load_config
from wecfarm.config.multirun import load_jobs
from wecfarm.settings.on_site import SweepConfig

OWN_APPLICATION = """
import hydra, wecfarm
from hydra.core.hydra_config import HydraConfig

@hydra.main(config_path=".", config_name="mine", version_base="1.3")
def main(config):
    results = wecfarm.sweep(config.farm, config_dir="presets")
    print(HydraConfig.get().job.name, hydra.compose("mine").count, len(results.executions["x"][0]))

main()
"""


@pytest.mark.slow
def test_a_multirun_shares_one_ray_and_one_parent_and_resumes(quick):
    keys = [*quick, "scenario=cable", "ga.mutation_rates=[0.1]", "executions=2"]
    command = "sweep", "-m", *keys, "runner=ray", "runner.dashboard=false", "runner.workers=1", "tracking=mlflow"
    first = programs.wecfarm(*command, "park.devices=range(3,5)")
    assert first.stderr.count("Starting Ray") == 1
    written = [path.stat().st_mtime_ns for path in pieces("out/0")]
    again = programs.wecfarm(*command, "runner=serial", "park.devices=2,3")
    assert "done already" in again.stderr and [path.stat().st_mtime_ns for path in pieces("out/0")] == written
    table, alone = pd.read_csv("out/jobs.csv"), wecfarm.sweep([*keys, "park.devices=3", "output_dir=alone"])
    assert table["job"].tolist() == [2, 0] and table["park.devices"].tolist() == [2, 3]
    assert table["lcoe"][1] == pytest.approx(alone.summary["scenarios"]["cable"]["optimum"]["lcoe"])
    assert record("out/0") == record("alone")
    store = sqlite3.connect("results/mlflow.db")
    roots = "select run_uuid, status from runs where run_uuid not in (select run_uuid from tags where key = ?)"
    ((parent, status),) = store.execute(roots, ["mlflow.parentRunId"])
    assert status == "FINISHED" and store.execute("select count(*) from tags where value = ?", [parent]).fetchone() == (
        3,
    )
    assert (
        Path("results/mlflow-artifacts", parent, "artifacts/jobs.png").read_bytes() == Path("out/jobs.png").read_bytes()
    )


def test_the_jobs_of_a_multirun():
    jobs = load_jobs(["site.path=Año 1.nc,'a,b.nc'", "ga.mutation_rates=[0.1,0.2],[0.3]", "seed=range(2)"], None)
    assert [(job.config.site.path, job.config.ga.mutation_rates, job.config.seed) for job in jobs] == [
        (path, rates, seed) for path in ("Año 1.nc", "a,b.nc") for rates in ((0.1, 0.2), (0.3,)) for seed in (0, 1)
    ]
    assert [job.config.ga.algorithm for job in load_jobs(["ga=choice(binary,memetic)"], None)] == ["binary", "memetic"]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("seed=range(1000000000)", "over 1000 jobs"),
        ("seed=1,1", "repeated"),
        ("seed=1,-1", "out of range"),
        ("seed=interval(0,1)", "not supported"),
        ("ga=glob(*)", "not supported"),
        ("runner=ray,serial", "share it"),
        ("hydra/launcher=joblib", "not supported"),
        ("output_dir=${hydra:job.num}", r"not \$\{hydra"),
    ],
)
def test_what_a_multirun_does_not_take_is_said(override, message):
    with pytest.raises(InputError, match=message):
        load_jobs([override], None)


def test_paths_are_interpolated_unless_they_exist_as_typed(monkeypatch):
    monkeypatch.setenv("SITES", "/data/Año 1")
    config = load_config(SweepConfig, ["site.path=${oc.env:SITES}/it's.nc", "hydra.run.dir=${now:%Y}/s${seed}"])
    assert (config.site.path, config.output_dir) == ("/data/Año 1/it's.nc", time.strftime("%Y/s0"))
    Path("${seed}").mkdir()
    for typed, meant in (("${seed}/a.nc",) * 2, (r"\${b}.nc", "${b}.nc"), (Path("${b}.nc"), "${b}.nc")):
        assert load_config(SweepConfig, {"site.path": typed}).site.path == meant


def test_cfg_job():
    assert yaml.safe_load(programs.wecfarm("sweep", "--cfg", "job", "--resolve", "seed=4").stdout)["seed"] == 4
    assert "not supported" in programs.wecfarm("sweep", "--cfg", "hydra", code=2).stderr


@pytest.mark.slow
def test_a_sweep_inside_the_users_own_application(quick):
    farm = {key: yaml.safe_load(value) for key, value in (pair.split("=") for pair in quick) if key != "park.devices"}
    farm |= {"park": {"devices": "${count}"}, "cost": "ours", "scenario": "cable"}
    Path("mine.yaml").write_text(yaml.safe_dump({"count": 2, "farm": farm}))
    Path("presets/cost").mkdir(parents=True)
    Path("presets/cost/ours.yaml").write_text("defaults: [study]\nmooring_eur_per_m: 650\n")
    Path("application.py").write_text(OWN_APPLICATION)
    ended = programs.run(sys.executable, "application.py", "count=3", env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert ended.stdout.splitlines()[-1] == "application 2 3"
    assert yaml.safe_load(Path("out/config.yaml").read_text())["cost"]["mooring_eur_per_m"] == 650
