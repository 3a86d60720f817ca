"""Nested sites on synthetic coasts: shelter, the record's place, the outer seabed, the site file and the cache."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import wecfarm
from tests.support import programs
from tests.support.beaches import local_site, snell_power, write_seabed, write_states
from tests.support.programs import QUICK
from tests.support.sites import site_config
from wecfarm import InputError
from wecfarm.geo import sampling
from wecfarm.site.build import site_without_power
from wecfarm.site.series import series_at
from wecfarm.site.storms import with_storms
from wecfarm.waves import solved
from wecfarm.waves.propagation import mean_power

pytestmark = pytest.mark.slow
WIDE, AREA = [-10_000, -200, 10_000, 20_000], [-2000, 0, 2000, 6000]
SEAS = (1, 7, 10, 5), (2, 10, 340, 3), (4, 14, 355, 1)


def beach(x, y):
    return y / 100 - 2


def island(x, y):
    return np.where((np.abs(x) < 2500) & (np.abs(y - 12_000) < 1000), -5, beach(x, y))


@pytest.fixture
def seas():
    return write_states("states.csv", *SEAS)


@pytest.fixture(scope="module")
def dated(tmp_path_factory):
    """A year of random seas, measured behind the island."""
    folder, rng = tmp_path_factory.mktemp("dated"), np.random.default_rng(0)
    time = pd.date_range("2001", "2002", freq="3h", inclusive="left")
    hs_m = np.interp(np.arange(len(time)), np.arange(0, len(time), 16), 0.3 + 1.5 * rng.weibull(1.6, 183))
    rows = {"time": time, "hs": hs_m, "te": 5 + 3 * np.sqrt(hs_m), "direction": rng.normal(0, 15, len(time)) % 360}
    pd.DataFrame(rows).round({"hs": 2, "te": 2, "direction": 0}).to_csv(folder / "buoy.csv", index=False)
    keys = f"area={AREA}", "waves.point=[1500,5500]", "waves.states=30"
    local_site(write_seabed(folder / "bed.nc", island, WIDE), folder / "buoy.csv", *keys, output=folder / "site.nc")
    return folder


def test_an_island_beyond_the_area_shelters_it_from_the_same_seabed_or_an_outer_one(seas, caplog):
    wide = write_seabed("wide.nc", island, WIDE)
    own = write_seabed("own.nc", island, AREA)
    alone = local_site(own, seas, "waves.extreme_hs_m=6")
    assert "ends on the shelf, at the area's edge" in caplog.text and "assumed to run straight" in alone.warnings[0]
    sheltered = local_site(wide, seas, f"area={AREA}", "waves.extreme_hs_m=6")
    assert sheltered.power[-1, 20] < 0.4 * alone.power[-1, 20]
    assert sheltered.extreme_hs[-1, 20] < 0.7 * alone.extreme_hs[-1, 20]
    with xr.open_dataset(wide) as seabed:
        (-seabed.depth).drop_attrs().rename("z").to_netcdf("elevation.nc")
    by_key = local_site(own, seas, "bathymetry.outer=elevation.nc", "waves.extreme_hs_m=6")
    assert by_key.power == pytest.approx(sheltered.power, rel=0.01) and "Its values are elevations" in by_key.build_log


@pytest.mark.parametrize(
    ("depth_at", "box", "message"),
    [
        (lambda x, y: beach(x, y) / 0.3048, WIDE, "its depths are 3.3 times those of bathymetry.path"),
        (beach, [50_000, 0, 60_000, 9000], "has no data for the area's sea"),
    ],
)
def test_an_outer_seabed_in_feet_or_of_another_place_is_refused(seas, depth_at, box, message):
    write_seabed("outer.nc", depth_at, box)
    with pytest.raises(InputError, match=f"bathymetry.outer=outer.nc.*{message}"):
        local_site(write_seabed("own.nc", beach, AREA), seas, "bathymetry.outer=outer.nc")


@pytest.mark.parametrize(("centre_m", "slope"), [(2500, 1 / 55), (3000, 1 / 65)])
def test_a_bay_that_opens_through_one_side_of_the_seabed_gets_the_open_seas_waves(centre_m, slope):
    seabed = write_seabed(
        "bay.nc", lambda x, y: 50 - slope * np.hypot(x - centre_m, (y - 6000) / 2), [0, 0, 6000, 6000]
    )
    site = local_site(seabed, write_states("states.csv", (2, 10, 0, 1)), "spacing_m=200")
    assert site.mean_hs[-1, centre_m // 200] == pytest.approx(2, rel=0.05)


def test_sides_do_not_close_the_outer_domain(caplog):
    seabed, waves = write_seabed("own.nc", beach, AREA), write_states("states.csv", (2, 8, 0, 1))
    site = local_site(seabed, waves, "waves.nesting=true", "waves.sides=[W]")
    assert "waves.sides has no effect" in caplog.text and site.mean_hs[-1] == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("key", ["waves.nesting=false", "waves.sides=[N,E,S,W]", "waves.catalogue=study"])
def test_the_released_boundary_lets_the_waves_in_unchanged(key):
    seabed, waves = write_seabed("wide.nc", island, WIDE), write_states("states.csv", (2, 8, 0, 1))
    site = local_site(seabed, waves, f"area={AREA}", key)
    assert not site.outer and site.mean_hs[-1, 20] == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("depth_at", "point"), [(beach, [500, 1200]), (island, [0, 5500])], ids=["shallow", "sheltered"]
)
def test_a_shallow_or_sheltered_record_holds_at_its_place(seas, depth_at, point):
    site = local_site(write_seabed("wide.nc", depth_at, WIDE), seas, f"area={AREA}", f"waves.point={point}")
    node = site.grid.nearest_nodes(np.array(point, float))
    depth_m, weights = site.depth.flat[node], [weight for *_, weight in SEAS]
    recorded = np.average([snell_power(hs_m, tp_s, 0, depth_m, depth_m) for hs_m, tp_s, *_ in SEAS], weights=weights)
    assert site.power.flat[node] == pytest.approx(recorded, rel=0.03)
    assert site.mean_hs.flat[node] == pytest.approx(15 / 9, rel=0.01)


def test_a_record_outside_the_area_gives_the_waves_of_an_area_that_holds_it(seas):
    seabed, point = write_seabed("wide.nc", island, WIDE), "waves.point=[4000,4000]"
    holding = local_site(seabed, seas, "area=[-2000,0,5000,6000]", point)
    apart = local_site(seabed, seas, f"area={AREA}", point)
    assert "2.0 km from the area, in 38 m of water" in apart.build_log and "within the area" in holding.build_log
    assert apart.power[30:] == pytest.approx(holding.power[30:, :41], rel=0.03)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ([], "If it was measured near the area, it is sheltered twice"),
        (["waves.point=[0,12000]"], "on land by this seabed"),
        (["waves.point=[0,280000]"], "beyond the outer domain.*in metres"),
        (["waves.point=[0,10500]"], "of the wave energy of open water reaches|reproduces only"),
    ],
)
def test_a_place_that_is_unknown_or_unlikely_is_warned_of(seas, keys, words):
    site = local_site(write_seabed("wide.nc", island, WIDE), seas, f"area={AREA}", *keys)
    assert any(re.search(words, caution) for caution in site.warnings)


@pytest.mark.parametrize(
    ("column", "values", "keys", "spread_deg"),
    [
        ("Spr (deg)", (36, 26), [], 28),
        ("spread (rad)", (0.6283, 0.4538), [], 28),
        ("Mean Directional Spread", (70, 60), [], 40),
        ("spread", (0.6, 0.4), [], 20),
        ("spread", ("wide", "narrow"), [], 20),
        ("spread", (36, 26), ["waves.spread_deg=20"], 20),
        ("spread", (36, 26), ["waves.nesting=false"], 20),
    ],
)
def test_a_records_own_spread_is_weighted_by_power(column, values, keys, spread_deg):
    Path("states.csv").write_text(f"hs,tp,direction,weight,{column}\n1,8,0,1,{values[0]}\n2,8,0,1,{values[1]}\n")
    inputs = f"bathymetry.path={write_seabed('own.nc', beach, AREA)}", "waves.path=states.csv"
    site = site_without_power(site_config(*inputs, "crs=local", "spacing_m=400", *keys))
    assert site.physics.spread_deg == spread_deg and ("the record's mean" in site.build_log) == (spread_deg != 20)


def test_the_range_of_the_lcoe_takes_the_error_of_nested_sites(dated):
    brief = "analysis.run=range", "park.devices=1", "executions=1", "optimum.time_limit_s=1"
    results = wecfarm.sweep([*QUICK, f"site.path={dated / 'site.nc'}", "scenario=cable", *brief])
    summary = results.summary["scenarios"]["cable"]
    lower_waves = summary["lcoe_range"]["wave_height"]["high"]
    assert lower_waves["held_lcoe"] == pytest.approx(summary["optimum"]["lcoe"] / 0.95**2, rel=1e-3)


def test_the_series_at_a_node_is_the_record_at_its_place_and_has_each_nodes_mean(dated):
    site, record = wecfarm.Site.open(dated / "site.nc"), pd.read_csv(dated / "buoy.csv", parse_dates=["time"])
    there = series_at(site, int(site.grid.nearest_nodes(np.array([1500.0, 5500]))))
    assert (there.index == record.time).all()
    assert there.hs_m.values == pytest.approx(record.hs, rel=0.02)
    assert there.te_s.values == pytest.approx(record.te, rel=0.02)
    for node in np.random.default_rng(0).choice(np.flatnonzero(site.depth > 5), 5):
        assert series_at(site, node).hs_m.mean() == pytest.approx(site.mean_hs.flat[node], rel=0.01)


def test_the_site_file_alone_repeats_its_solve(dated, monkeypatch, tmp_path):
    monkeypatch.setattr(solved, "cache_folder", lambda: tmp_path)
    site = wecfarm.Site.open(dated / "site.nc")
    power, _ = mean_power(site.grid, site.depth, site.climate, site.physics, site.outer)
    assert power == pytest.approx(site.power, rel=1e-5)
    assert with_storms(site, site.storms, site.physics)[0].extreme_hs == pytest.approx(site.extreme_hs, rel=1e-5)


@pytest.mark.filterwarnings("ignore:saving variable record_")
def test_a_site_that_xarray_saved_again_keeps_its_record(dated):
    xr.load_dataset(dated / "site.nc").to_netcdf("again.nc")
    site, again = wecfarm.Site.open(dated / "site.nc"), wecfarm.Site.open("again.nc")
    assert series_at(again, 2000).equals(series_at(site, 2000))


def test_a_sweeps_own_waves_on_a_nested_site_hold_at_its_records_place(dated):
    """The site's own record is given again, so the park is the same; also in a report from the folder alone."""
    keys = ["study=project", f"site.path={dated / 'site.nc'}", "park.devices=1", "executions=1", "ga.generations=5"]
    keys += ["runner=serial", "tracking=none", "report.enabled=false", "analysis.run=none", "optimum.time_limit_s=1"]
    waves = f"waves.path={dated / 'buoy.csv'}", "waves.catalogue=whole", "waves.states=30"
    own, given = wecfarm.sweep(keys), wecfarm.sweep([*keys, *waves, "output_dir=given"])
    lcoes = [results.summary["scenarios"]["project"]["optimum"]["lcoe"] for results in (own, given)]
    assert lcoes[1] == pytest.approx(lcoes[0], rel=1e-4)
    programs.wecfarm("report", "results=given")
    assert wecfarm.load_results("given").summary["scenarios"]["project"]["optimum"]["lcoe"] == pytest.approx(lcoes[1])


def test_a_survey_too_large_to_read_around_the_area_names_the_remedy(seas, monkeypatch):
    monkeypatch.setattr(sampling, "MAX_WINDOW_CELLS", 10_000)
    with pytest.raises(InputError, match=r"wide\.nc: cannot be read around the area.*bathymetry\.outer"):
        local_site(write_seabed("wide.nc", beach, WIDE), seas, f"area={AREA}")


def test_the_waves_are_solved_once_and_again_if_the_cache_is_damaged(dated, monkeypatch, tmp_path):
    monkeypatch.setattr(solved, "cache_folder", lambda: tmp_path)
    Path("park.csv").write_text("x,y\n0,5000\n")

    def evaluated():
        result = wecfarm.evaluate("park.csv", ["study=project", f"site.path={dated / 'site.nc'}"])
        (moments,) = tmp_path.glob("waves/*/moments.f32")
        return result, moments, moments.stat().st_mtime_ns

    result, moments, written = evaluated()
    assert evaluated() == (result, moments, written)
    moments.write_bytes(b"cut off")
    assert evaluated()[0] == result and moments.stat().st_size > 1000


def test_the_cache_keeps_to_its_limit(seas, monkeypatch, tmp_path):
    monkeypatch.setattr(solved, "cache_folder", lambda: tmp_path)
    seabed = write_seabed("own.nc", beach, AREA)
    for gamma, limit, kept in ((1, 1e9, 1), (2, 1e9, 2), (3, 1, 1)):
        monkeypatch.setattr(solved, "CACHE_BYTES", limit)
        local_site(seabed, seas, "waves.nesting=false", f"waves.gamma={gamma}")
        assert len(list(tmp_path.glob("waves/*"))) == kept


def test_swans_decks_get_the_spectra_of_the_nested_edge():
    seabed, waves = write_seabed("wide.nc", island, WIDE), write_states("states.csv", (2, 10, 20, 1))
    site = local_site(seabed, waves, f"area={AREA}")
    keys = [f"bathymetry.path={seabed}", f"waves.path={waves}", f"area={AREA}", "crs=local", "landing=[0,0]"]
    keys += ["spacing_m=100", "output=swan.nc", "swan.folder=decks", "swan.mode=write"]
    folder = wecfarm.build_site(keys)
    assert "BOUNDNEST1 NEST 'state_01.nest' CLOSED" in (folder / "state_01.swn").read_text()
    head, *spectra = re.split(r"FACTOR|ZERO", (folder / "state_01.nest").read_text())
    points, hertz, headings = (np.array(part.split()[1:], float) for part in re.split("[A-Z]{4,}", head)[2:5])
    hs_m = np.zeros(len(spectra))
    for index, spectrum in enumerate(spectra):
        factor, *counts = np.array(spectrum.split() or [0] * (1 + len(hertz)), float)
        density = factor * np.reshape(counts, (len(hertz), -1)).sum(axis=1) * 360 / len(headings)
        hs_m[index] = 4 * np.sqrt(np.trapezoid(density, hertz))
    nodes = site.grid.nearest_nodes(points.reshape(-1, 2))
    at_sea = site.depth.flat[nodes] > 10
    assert hs_m[at_sea] == pytest.approx(site.mean_hs.flat[nodes[at_sea]], rel=0.02) and np.ptp(hs_m[at_sea]) > 0.5
    assert wecfarm.build_site(keys) == folder
    wecfarm.build_site([*keys, "swan.folder=unnested", "waves.nesting=false"])
    assert not list(wecfarm.build_site([*keys, "swan.folder=unnested"]).glob("*.nest"))
