"""A resumed sweep is the sweep that was begun: it gives the same executions, and takes no other settings."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import wecfarm
from tests.support.programs import pieces, record

KEYS = {
    "scenario": "cable",
    "park.devices": 3,
    "executions": 4,
    "ga.generations": 5,
    "ga.population": 8,
    "ga.mutation_rates": [0.1],
    "ga.selection_rates": [0.6],
    "optimum.time_limit_s": 0,
    "doubts.ask": "none",
    "analysis.pairwise_q": False,
    "runner": "serial",
    "runner.chunk_size": 2,
    "tracking": "none",
    "report.enabled": False,
}


@pytest.fixture(scope="module")
def whole(bay_file, tmp_path_factory):
    return wecfarm.sweep(KEYS | {"site.path": bay_file, "output_dir": tmp_path_factory.mktemp("whole")})


@pytest.fixture
def resume(whole, bay_file):
    """Runs the sweep again, with changed keys, into a copy of its folder."""
    shutil.copytree(whole.folder, "out")
    return lambda changes: wecfarm.sweep(KEYS | {"site.path": bay_file, "output_dir": "out"} | changes)


@pytest.mark.parametrize(
    ("key", "value"), [("seed", 1), ("cost.device_eur", 90_000), ("ga.population", 10), ("executions", 3)]
)
def test_a_resume_with_another_setting_is_refused(resume, key, value):
    pieces("out")[-1].unlink()
    before = record("out"), pieces("out")
    with pytest.raises(wecfarm.InputError, match=key):
        resume({key: value})
    assert (record("out"), pieces("out")) == before


def test_a_resume_on_other_waves_is_refused(resume, bay_file):
    site = xr.load_dataset(bay_file)
    site["power"].values *= 1.01
    site.to_netcdf("rougher.nc")
    with pytest.raises(wecfarm.InputError, match="wave power"):
        resume({"site.path": "rougher.nc"})


def test_lost_and_damaged_executions_come_back_the_same_in_other_chunks(resume, whole):
    lost, damaged = pieces("out")
    damaged.write_bytes(lost.read_bytes())  # sound Parquet, but of other executions
    lost.unlink()
    Path("out/summary.json").unlink()
    again = resume({"runner.chunk_size": 3})
    pd.testing.assert_frame_equal(again.executions, whole.executions)
    assert again.summary == whole.summary
    assert whole.executions.lcoe.nunique() == 4


def test_another_seed_gives_other_executions(resume, whole):
    other = resume({"seed": 1, "output_dir": "other"})
    assert set(other.executions.lcoe).isdisjoint(whole.executions.lcoe)


def test_scenarios_that_differ_only_in_a_rate_keep_their_own_stored_optimum(resume):
    changes = {"scenario": ["baseline", "cable"], "optimum.time_limit_s": 30, "output_dir": "both"}
    scenarios = resume(changes).summary["scenarios"]
    assert scenarios["baseline"]["optimum"]["proven"]
    assert scenarios["cable"]["optimum"]["proven"]
    assert scenarios["baseline"]["optimum"]["lcoe"] < scenarios["cable"]["optimum"]["lower_bound"]
    assert len(json.loads(Path("both/optima.json").read_text())) == 2


def test_a_yield_that_another_processor_rounds_differently_is_resumed_and_another_yield_is_not(bay_file):
    class Rounded(wecfarm.EnergyModel):
        error = 0.0

        def field(self, site, device, allowed):
            return wecfarm.EnergyField(site.power * 8.76e-3 * (1 + self.error))

    keys = KEYS | {"site.path": bay_file, "output_dir": "out"}
    first = wecfarm.sweep(keys, energy=Rounded()).executions
    pieces("out")[-1].unlink()
    Rounded.error = 1e-6
    pd.testing.assert_frame_equal(wecfarm.sweep(keys, energy=Rounded()).executions, first, check_exact=True)
    Rounded.error = 1e-4
    with pytest.raises(wecfarm.InputError, match="the device's yield"):
        wecfarm.sweep(keys, energy=Rounded())
