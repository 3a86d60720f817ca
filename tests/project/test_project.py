import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import wecfarm
from tests.support import programs
from tests.support.projects import project_on, shelf
from tests.support.sites import ORIGIN, write_geojson
from wecfarm import InputError
from wecfarm.site.file import write_site

SMALL = ["study=project", "park.devices=5", "ga.generations=30", "executions=2", "runner=serial", "tracking=none"]
LAYOUT = ORIGIN + np.array([[3000.0, 3000], [3750, 3000], [3000, 3750]])


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    write_site(shelf(), folder / "site.nc")
    command = ["sweep", *SMALL, f"site.path={folder / 'site.nc'}", f"output_dir={folder / 'out'}"]
    programs.wecfarm(*command)
    return folder / "out", command


def optimum(folder):
    return json.loads((folder / "summary.json").read_text())["scenarios"]["project"]["optimum"]


@pytest.mark.slow
def test_the_files_show_a_park_that_adds_up(swept):
    best, name = optimum(swept[0]), str(swept[0] / "layouts" / "project-optimum")
    devices, cables, anchors = (pd.read_csv(f"{name}{part}.csv") for part in ("", "_cables", "_anchors"))
    assert 0.96 * best["lcoe"] < best["lower_bound"] < best["lcoe"]
    assert devices.aep_mwh.sum() == pytest.approx(best["aep_mwh"], abs=0.01)
    assert devices.depth_m.between(40, 100).all()
    assert 0 < devices.shadow_loss_percent.max() < 3
    assert cables.cable.value_counts().to_dict() == {"array": 5, "export": 1}
    assert cables.type.notna().all()
    assert len(anchors) == 15
    reach_m = np.hypot(*(anchors[["x", "y"]].to_numpy() - devices[["x", "y"]].to_numpy().repeat(3, axis=0)).T)
    assert ((reach_m > 50) & (reach_m < anchors.chain_m + 1.01 * anchors.rope_m)).all()
    features = json.loads(swept[0].joinpath(f"{name}.geojson").read_text())["features"]
    roles = pd.Series([feature["properties"]["role"] for feature in features]).value_counts()
    assert roles[["device", "mooring", "array cable", "export cable", "hub"]].tolist() == [5, 5, 5, 1, 1]
    assert all(shapely.geometry.shape(feature["geometry"]).is_valid for feature in features)


@pytest.mark.slow
def test_evaluate_gives_the_sweeps_cost_for_its_layout(swept):
    folder = swept[0]
    scored = wecfarm.evaluate(
        folder / "layouts" / "project-optimum.csv", {"study": "project", "site.path": folder.parent / "site.nc"}
    )
    assert scored["scenarios"]["project"]["lcoe"] == pytest.approx(optimum(folder)["lcoe"], rel=1e-9)


@pytest.mark.slow
def test_a_lost_execution_and_a_lost_report_are_made_again(swept):
    folder, command = swept
    before = programs.record(folder)
    programs.pieces(folder)[-1].unlink()
    programs.wecfarm(*command)
    assert optimum(folder) == json.loads(before["summary.json"])["scenarios"]["project"]["optimum"]
    (folder / "report.html").unlink()
    (folder.parent / "site.nc").rename(folder.parent / "away.nc")
    programs.wecfarm("report", f"results={folder}")
    (folder.parent / "away.nc").rename(folder.parent / "site.nc")
    page = (folder / "report.html").read_text()
    assert all(words in page for words in ("Bill of materials", "SAM", f"{optimum(folder)['lcoe']:,.0f}"))


@pytest.mark.slow
def test_an_area_forbids_devices_cables_or_both(tmp_path):
    area = shapely.box(1500, 1900, 4500, 2600)
    path, inside = write_geojson(tmp_path / "area.geojson", area), shapely.affinity.translate(area.buffer(-1), *ORIGIN)
    for key, has_devices, has_cable in (
        ("device_exclusions", False, True),
        ("cable_exclusions", False, False),  # A device there could have no cable.
        ("exclusions", False, False),
    ):
        problem = project_on(shelf(), **{f"constraints.{key}": path})
        cables = shapely.MultiLineString([cable.path for cable in problem.evaluate(LAYOUT).network.cables])
        assert shapely.contains_xy(inside, *problem.park.positions.T).any() == has_devices
        assert cables.intersects(inside) == has_cable


@pytest.mark.slow
def test_parks_that_cannot_be_built_are_refused_with_the_cause(tmp_path):
    wall = write_geojson(tmp_path / "wall.geojson", shapely.box(-500, 1600, 6500, 1900))
    for keys, cause in (
        ({"constraints.cable_exclusions": wall}, "No sea path"),
        ({"constraints.max_extreme_hs_m": 8}, "max_extreme_hs_m"),
        ({"mooring.max_radius_m": 20}, "max_radius_m"),
        ({"park.devices": 200}, "could be fitted 600 m apart"),
    ):
        with pytest.raises(InputError, match=cause):
            wecfarm.optimise(project_on(shelf(), **keys))
    with pytest.raises(InputError, match="each sea state's waves"):
        project_on(replace(shelf(), climate=None, physics=None)).park  # noqa: B018


def test_the_main_study_takes_the_parts_and_a_search_that_suits_them(tmp_path):
    write_site(shelf(), tmp_path / "site.nc")
    keys = ["site.path=site.nc", "energy=power_matrix", "energy.path=builtin:rm3", "energy.shadows=true", "cables=tree"]
    keys += ["device.diameter_m=20", "device.rated_kw=286", "scenario=cable_depth", "output_dir=out"]
    results = wecfarm.sweep([*programs.QUICK, *keys, "executions=1"])
    best = results.summary["scenarios"]["cable_depth"]["optimum"]
    assert "algorithm: annealing" in (tmp_path / "out" / "config.yaml").read_text()
    assert best["shadow_loss_percent"] > 0
    assert best["lower_bound"] < best["lcoe"]
    assert any("buoy" in caution for caution in results.summary["scenarios"]["cable_depth"]["cautions"])
