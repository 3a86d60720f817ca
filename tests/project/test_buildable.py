"""Every layout that a project writes passes an independent geometric check.

WECFARM_RANDOM_SITES=100 tries as many random sites, and WECFARM_REAL_SITES names a folder of site files to try.
"""

import os
from pathlib import Path

import pytest
import shapely

import wecfarm
from tests.support import surveyor
from tests.support.projects import shelf
from tests.support.random_sites import random_project
from tests.support.surveyor import Rules
from wecfarm.report.gis import write_layouts

QUIET = {"runner": "serial", "tracking": "none", "report.enabled": False, "optimum.time_limit_s": 1}
SHORT = QUIET | {"executions": 2, "annealing.temperatures": 40, "analysis.run": ["map", "rows", "constraints"]}
REAL = sorted(Path(os.environ["WECFARM_REAL_SITES"]).glob("*.nc")) if "WECFARM_REAL_SITES" in os.environ else []


def assert_sound(results, rules):
    paths = surveyor.layouts_in(results.folder)
    assert results.folder / "layouts/project-optimum.csv" in paths
    assert {path.stem: found for path in paths if (found := surveyor.faults(path, rules))} == {}
    scenario = results.summary["scenarios"]["project"]
    areas = [area for name, area in scenario["where_else"].items() if name.startswith("area") and name != "area_count"]
    others = [scenario["best"], scenario["star"], *areas, *filter(None, [scenario.get("rows")])]
    assert scenario["optimum"]["lcoe"] <= min(other["lcoe"] for other in others)
    assert all(cost["cost_percent"] is None or cost["cost_percent"] >= 0 for cost in scenario["constraints"].values())


def assert_sound_in_two_phases(keys, rules, added):
    first = wecfarm.sweep(keys | {"output_dir": "first"})
    assert_sound(first, rules)
    built = first.folder / "layouts" / f"project-optimum.{'csv' if keys['park.devices'] % 2 else 'geojson'}"
    more = {"park.existing": str(built), "park.devices": keys["park.devices"] + added, "output_dir": "second"}
    assert_sound(wecfarm.sweep(keys | more), rules)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("WECFARM_RANDOM_SITES", 3))))
def test_every_layout_on_a_random_site_can_be_built(seed):
    keys, rules = random_project(seed)
    for devices in range(keys["park.devices"], 0, -1):  # as many as leave room for a second phase
        try:
            _ = wecfarm.load_problem(without_seed(keys) | {"park.devices": 3 * devices + 4}).park.packing
        except wecfarm.InputError:
            continue
        break
    assert_sound_in_two_phases(SHORT | keys | {"park.devices": devices}, rules, added=1 + devices // 3)


def without_seed(keys):
    return {key: value for key, value in keys.items() if key != "seed"}


if REAL:

    @pytest.mark.parametrize("devices", [10, 25, 40])
    @pytest.mark.parametrize("path", REAL, ids=lambda path: path.stem)
    def test_every_layout_on_a_real_site_can_be_built(path, devices):
        keys = SHORT | {"study": "project", "site.path": str(path), "park.devices": devices}
        assert_sound_in_two_phases(keys | {"annealing.temperatures": 300}, Rules(wecfarm.Site.open(path)), added=10)


def test_the_check_finds_the_faults_of_cables_that_ignore_moorings():
    site = shelf()
    site.save("site.nc")
    layout = [[site.grid.x[0] + 1500 + 600 * column, site.grid.y[0] + 3600] for column in range(4)]
    keys = {"study": "project", "site.path": "site.nc", "mooring.bearing_deg": 95}
    for name, clearance_m in (("careless", None), ("clear", 50)):
        problem = wecfarm.load_problem(keys | {"cables.anchor_clearance_m": clearance_m})
        write_layouts(Path(), "project", {name: problem.evaluate(layout)})
    assert any(
        "m from a cable" in fault for fault in surveyor.faults(Path("layouts/project-careless.csv"), Rules(site))
    )
    assert surveyor.faults(Path("layouts/project-clear.csv"), Rules(site)) == []
    tight = Rules(site, lease=shapely.MultiPoint(layout).buffer(100), spacing_m=700)
    assert {"1 leaves the lease", "1 and 2 are too close"} <= set(
        surveyor.faults(Path("layouts/project-clear.csv"), tight)
    )
