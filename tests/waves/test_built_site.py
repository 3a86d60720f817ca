"""Small synthetic sites without nesting: storms, constraints, north, a varying boundary and SWAN's decks."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyproj import Proj

import wecfarm
from tests.support.sites import CRS, ORIGIN, bay
from wecfarm import InputError
from wecfarm.geo.areas import Areas
from wecfarm.geo.crs import WGS84, convert
from wecfarm.settings.constraints import Constraints
from wecfarm.settings.waves import WaveInput
from wecfarm.site.allowed import allowed_nodes, wave_warnings
from wecfarm.site.file import read_site
from wecfarm.site.physics import physics_for_other_waves
from wecfarm.site.state_fields import state_fields

STEPS = np.arange(31) * 100.0
BEACH = np.repeat(STEPS[:, None] / 60 - 2, 31, axis=1)  # a shore in the south
DEEP = np.full((31, 31), 500.0)
TIME = pd.date_range("2001", "2003", freq="3h", inclusive="left")
DECKS = "swan.folder=decks", "swan.mode=write"


def record(folder, hs_m=None):
    """Storms from the north, and small seas from the east."""
    rng = np.random.default_rng(0)
    if hs_m is None:
        hs_m = np.interp(np.arange(len(TIME)), np.arange(0, len(TIME) + 1, 16), 2.2 * rng.weibull(1.6, 366))
    direction = np.where(hs_m < 1, 90, rng.normal(0, 10, len(TIME)) % 360)
    table = pd.DataFrame({"time": TIME, "hs": hs_m, "tp": 4 + 4 * np.sqrt(hs_m), "direction": direction})
    table.to_csv(folder / "buoy.csv", index=False)
    return folder / "buoy.csv"


def build(folder, depth, waves, *keys, origin=ORIGIN):
    axes = {"x": origin[0] + STEPS, "y": origin[1] + STEPS}
    xr.Dataset({"depth": (("y", "x"), depth, {"positive": "down"})}, axes).to_netcdf(folder / "bed.nc")
    inputs = [f"bathymetry.path={folder / 'bed.nc'}", f"waves.path={waves}", f"output={folder / 'site.nc'}"]
    place = [f"crs={CRS}", "spacing_m=100", f"landing=[{origin[0]},{origin[1]}]", "overwrite=true", "synthetic=true"]
    return wecfarm.build_site([*inputs, *place, "waves.nesting=false", *keys])


def table(folder, direction=0):
    (folder / "states.csv").write_text(f"hs,tp,direction,weight\n2,9,{direction},5\n4,11,{direction},1\n")
    return folder / "states.csv"


@pytest.fixture(scope="module")
def beach_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("beach")
    return build(folder, BEACH, record(folder), "waves.states=40")


@pytest.fixture
def beach(beach_file):
    return read_site(beach_file)


@pytest.mark.slow
def test_the_extreme_is_the_fitted_one_offshore_and_limited_by_depth_inshore(beach):
    value, low, high = map(float, re.search(r"offshore is (\S+) m .*: (\S+) to (\S+) m", beach.build_log).groups())
    assert low < value < high and beach.extreme_hs[-1, 15] == pytest.approx(value, rel=0.02)
    shallow = (beach.depth > 2) & (beach.depth < 10)
    assert (beach.extreme_hs[shallow] / beach.depth[shallow]) == pytest.approx(0.8, abs=0.24)
    assert beach.breaking[shallow].all() and not beach.breaking[beach.depth > 30].any()


def test_years_and_months_are_in_the_file(beach):
    climate = beach.climate
    assert climate.years.tolist() == [2001, 2002] and climate.month_weights.shape == (12, 40)
    assert climate.year_weights.mean(axis=0) == pytest.approx(climate.weight, abs=1e-4)


def test_the_physics_attribute_has_only_the_keys_of_the_first_release(beach_file):
    physics = json.loads(xr.load_dataset(beach_file).attrs["physics"])
    assert set(physics) == {"gamma", "spread_deg", "friction_m2_per_s3", "sides", "flux"}


def test_an_island_shelters_from_storms_but_not_from_the_other_sides_seas(tmp_path):
    depth = DEEP.copy()
    depth[18:21, 5:26] = -5
    site = read_site(build(tmp_path, depth, record(tmp_path), "waves.extreme_hs_m=12", "waves.states=20"))
    assert site.extreme_hs[25, 15] == pytest.approx(12, rel=0.01) and 1 < site.extreme_hs[17, 15] < 4
    assert not any("short record" in caution for caution in site.warnings) and not site.breaking.any()


@pytest.mark.slow
def test_a_table_has_an_extreme_only_if_given_one(tmp_path, caplog):
    site = read_site(build(tmp_path, BEACH, table(tmp_path)))
    assert site.extreme_hs is None and "waves.extreme_hs_m" in site.build_log and site.breaking.any()
    build(tmp_path, BEACH, table(tmp_path), "waves.extreme_hs_m=3")
    assert "below the record's highest" in caplog.text


@pytest.mark.slow
def test_a_lone_spike_is_warned_of(tmp_path):
    hs_m = 2 + np.sin(np.arange(len(TIME)) / 9) * np.sin(np.arange(len(TIME)) / 200)
    hs_m[999] = 15
    site = read_site(build(tmp_path, DEEP, record(tmp_path, hs_m), "waves.states=12"))
    assert any("15.0 m at 2001-05-05T21:00, stands alone" in caution for caution in site.warnings)


def test_constraints_keep_devices_from_storms_and_the_seabed(beach):
    def allowed(draft_m=0.0, site=beach, **keys):
        return allowed_nodes(site, Constraints(min_depth_m=3, **keys), Areas(), draft_m)

    usual = allowed()
    assert np.array_equal(allowed(avoid_breaking=True), usual & ~beach.breaking) and (usual & beach.breaking).any()
    assert np.array_equal(allowed(max_extreme_hs_m=6), usual & (beach.extreme_hs <= 6))
    assert np.array_equal(allowed(35, clearance_m=4), usual & (beach.depth >= 39))
    for keys, message in [
        ({"draft_m": 60}, r"device\.height_m.*61 m of water"),
        ({"max_extreme_hs_m": 1}, "max_extreme_hs_m=1: the 50-year Hs is higher"),
        ({"max_extreme_hs_m": 9, "site": bay()}, "the site has no extreme_hs"),
        ({"avoid_breaking": True, "site": bay()}, "does not say where storms break"),
    ]:
        with pytest.raises(InputError, match=message):
            allowed(**keys)


def test_warnings_travel_to_a_layouts_warnings(beach_file, beach, tmp_path):
    (caution,) = wave_warnings(beach, np.array([beach.depth.size - 1]))
    assert caution.startswith("When the site was built: buoy.csv: 2.0 years of data are a short record")
    (tmp_path / "park.csv").write_text(f"x,y\n{ORIGIN[0] + 1500},{ORIGIN[1] + 800}\n")
    scored = json.dumps(wecfarm.evaluate("park.csv", {"site.path": beach_file}))
    assert caution in scored and "where storm waves break" in scored and "avoid_breaking=true" in scored


def test_each_states_waves_break_also_under_another_climate(beach):
    def highest(site):
        return np.hstack([hs_m.max(axis=0) for _, hs_m, _, _ in state_fields(site)]).reshape(31, 31)[3, 15]

    assert highest(beach) < beach.depth[3, 15]
    assert physics_for_other_waves(beach, WaveInput()) == beach.physics
    unbroken = replace(beach, physics=physics_for_other_waves(beach, WaveInput(breaking=False)))
    assert highest(unbroken) > 2 * beach.depth[3, 15]
    assert not physics_for_other_waves(bay(), WaveInput()).breaking
    assert physics_for_other_waves(bay(), WaveInput(catalogue="whole")).breaking


def test_directions_are_turned_to_grid_north(tmp_path, caplog):
    origin = np.array([750_000.0, 7_800_000.0])
    centre = convert(origin + 1500, CRS, WGS84)
    convergence = Proj(CRS).get_factors(*centre).meridian_convergence
    site = read_site(build(tmp_path, DEEP, table(tmp_path, 270), origin=origin))
    ((_, _, _, heading),) = state_fields(site)
    due_east = convert(centre + np.array([0.001, 0]), WGS84, CRS) - (origin + 1500)
    assert convergence > 6 and heading == pytest.approx(np.arctan2(due_east[1], due_east[0]), abs=2e-3)
    decks = build(tmp_path, DEEP, table(tmp_path, 270), *DECKS, origin=origin)
    assert f"PAR 2.000 9.000 {270 - convergence:.1f} 20" in (decks / "state_01.swn").read_text()
    assert "Grid north" not in caplog.text
    build(tmp_path, DEEP, table(tmp_path, 270), "waves.catalogue=study", origin=origin)
    assert "Grid north is 6°" in caplog.text


def test_waves_vary_along_the_boundary_with_a_hindcasts_cells(tmp_path):
    """Waves from the north, 1 m high in the west and 3 m in the east."""
    (west, north), (east, _) = convert(ORIGIN + np.array([[0, 3000], [3000, 3000]]), CRS, WGS84)
    scale = 1 + np.sin(np.arange(40) / 3)[:, None, None] / 2
    hs_m, dims = scale * [[1.0, 2, 3], [1, 2, 3]], ("time", "latitude", "longitude")
    fields = {"VHM0": (dims, hs_m), "VTPK": (dims, 0 * hs_m + 8), "VMDR": (dims, 0 * hs_m)}
    axes = {"time": TIME[:40], "latitude": [north, north + 0.1], "longitude": np.linspace(west, east, 3)}
    xr.Dataset(fields, axes).to_netcdf("hindcast.nc")
    site = read_site(build(tmp_path, DEEP, "hindcast.nc", "waves.extreme_hs_m=9"))
    one = read_site(build(tmp_path, DEEP, "hindcast.nc", "waves.boundary=uniform"))
    assert site.power[-1, ::15] / one.power[-1, ::15] == pytest.approx([0.25, 1, 2.25], rel=0.01)
    assert (np.diff(site.power[20, 3:-3]) > 0).all() and np.ptp(one.power) < 1e-3 * one.power.mean()
    assert site.extreme_hs[-1, ::15] == pytest.approx([3, 6, 9], rel=0.02)
    ((_, heights, _, _),) = state_fields(site)
    assert heights[:, -31] == pytest.approx(site.climate.hs_m / 3, rel=0.01)
    deck = (build(tmp_path, DEEP, "hindcast.nc", *DECKS) / "sea_01.swn").read_text()
    rows = deck.partition("SIDE N CCW VARIABLE PAR &\n")[2].splitlines()[:9:4]  # anticlockwise, so from the east
    along, height = np.array([row.split()[:2] for row in rows], dtype=float).T
    assert along.tolist() == [0, 1500, 3000] and height / height[2] == pytest.approx([3, 2, 1], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("waves", [record, table])
def test_a_folder_of_runs_keeps_its_catalogue(tmp_path, waves):
    def decks(folder, *keys):
        origin = np.array([430_000.0, 4_800_000.0])
        written = build(
            tmp_path, DEEP, waves(tmp_path), f"swan.folder={folder}", "swan.mode=write", *keys, origin=origin
        )
        return {path.name: path.read_text() for path in written.iterdir()}

    study, whole = decks("study", "waves.catalogue=study"), decks("whole")
    assert study != whole and decks("study") == study and decks("whole") == whole


def test_a_site_in_memory_writes_nothing_and_is_that_of_its_file(tmp_path):
    stored = wecfarm.Site.open(build(tmp_path, 2 * BEACH, record(tmp_path), "waves.states=20"))
    keys = {"bathymetry.path": "bed.nc", "waves.path": "buoy.csv", "waves.states": 20, "waves.nesting": False}
    keys |= {"crs": CRS, "spacing_m": 100, "landing": ORIGIN, "synthetic": True}
    files, site = set(tmp_path.iterdir()), wecfarm.make_site(keys)
    assert set(tmp_path.iterdir()) == files
    site.save("saved.nc")
    layout = ORIGIN + np.array([[1000, 2000], [1000, 2600]])
    problems = [wecfarm.load_problem({"study": "project"}, site=one) for one in (site, stored)]
    problems.append(wecfarm.load_problem({"study": "project", "site.path": "saved.nc"}))
    lcoes = [problem.evaluate(layout).lcoe for problem in problems]
    assert lcoes == pytest.approx([lcoes[0]] * 3, rel=1e-9)
    with pytest.raises(InputError, match="exists"):
        site.save("saved.nc")
    with pytest.raises(InputError, match="writes no file"):
        wecfarm.make_site(keys | {"output": "other.nc"})
