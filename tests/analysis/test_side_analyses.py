"""Each result is checked against the proven optimum of a problem that is set up afresh with the changed keys."""

import json
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import shapely

import wecfarm
from tests.support.programs import QUICK
from tests.support.sites import CRS, bay, write_geojson
from wecfarm.errors import InputError
from wecfarm.optimisers.rows import best_rows
from wecfarm.site.file import write_site


@pytest.fixture(scope="module")
def asked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("analyses")
    write_site(replace(bay(), extreme_hs=bay().power / 2000), folder / "site.nc")
    keys = {
        "site.path": str(folder / "site.nc"),
        "scenario": "cable_depth",
        "park.devices": 4,
        "cost.mooring_eur_per_m": 100,
        "constraints.lease": str(write_geojson(folder / "lease.json", shapely.box(0, 0, 1900, 2400))),
        "constraints.exclusions": str(write_geojson(folder / "wreck.json", shapely.box(430, 1100, 560, 1260))),
        "constraints.min_depth_m": 22,
        "constraints.max_extreme_hs_m": 8.8,
    }
    given = [f"{key}={value}" for key, value in keys.items()]
    results = wecfarm.sweep([*QUICK, *given, "analysis.run=all", f"output_dir={folder / 'out'}"])
    return results.folder, results.summary["scenarios"]["cable_depth"], keys


def optimum(keys, changed):
    return wecfarm.optimise(wecfarm.load_problem(keys | changed))


@pytest.mark.slow
def test_each_constraint_costs_what_a_problem_without_it_saves(asked):
    _, summary, keys = asked
    lifted = {
        "lease": {"constraints.lease": None},
        "exclusions": {"constraints.exclusions": None},
        "depth_range": {"constraints.min_depth_m": 0},
        "survival": {"constraints.max_extreme_hs_m": None},
    }
    costs = summary["constraints"]
    for name, changed in lifted.items():
        expected = 100 * (summary["optimum"]["lcoe"] / optimum(keys, changed).lcoe - 1)
        assert costs[name]["cost_percent"] == pytest.approx(expected, abs=0.05) and costs[name]["km2"] > 0
    assert sum(costs[name]["cost_percent"] > 0.2 for name in lifted) >= 1
    assert costs["spot_refused"]["cost_percent"] > 0 and costs["spot_refused"]["moved_m"] > 0


@pytest.mark.parametrize(
    ("varied", "changed"),
    [
        ("mooring_cost", {"cost.mooring_eur_per_m": 140}),
        ("cable_cost", {"cost.export_cable_eur_per_m": 72.5 * 1.3, "cost.array_cable_eur_per_m": 46 * 1.3}),
        ("discount_rate", {"cost.discount_rate": 0.1}),
        ("wave_height", {"energy.efficiency": 0.92**2}),
    ],
)
def test_a_high_case_is_the_problem_with_those_keys(asked, varied, changed):
    _, summary, keys = asked
    case, best = summary["lcoe_range"][varied]["high"], optimum(keys, changed)
    assert case["held_lcoe"] == pytest.approx(best.problem.evaluate(summary["optimum"]["layout"]).lcoe)
    assert case["best_lcoe"] == pytest.approx(best.lcoe, rel=5e-4)


def test_the_range_is_that_of_random_draws(asked):
    _, summary, _ = asked
    lcoe, cases = summary["optimum"]["lcoe"], summary["lcoe_range"]
    ends = np.log(
        [
            [case[end]["held_lcoe"] / lcoe for end in ("low", "high")]
            for case in cases.values()
            if isinstance(case, dict)
        ]
    )
    draws = np.random.default_rng(0).normal(size=(100_000, len(ends))) / 1.28155
    drawn = lcoe * np.exp((np.abs(draws) * np.where(draws < 0, ends[:, 0], ends[:, 1])).sum(axis=1))
    assert [cases["low_lcoe"], cases["high_lcoe"]] == pytest.approx(np.percentile(drawn, [10, 90]), rel=0.025)


def test_each_size_is_optimised_and_breaks_even_at_its_lcoe(asked):
    _, summary, keys = asked
    sizes = summary["sizes"]["by_devices"]
    assert list(sizes) == ["1", "2", "3", "4", "6", "8", "12"]
    for devices in (1, 8):
        size = sizes[str(devices)]
        best = optimum(keys, {"park.devices": devices, "cost.price_eur_per_mwh": size["lcoe"]})
        assert size["lcoe"] == pytest.approx(best.lcoe, rel=1e-3) and abs(best.npv_eur) < 2e-3 * best.present_cost_eur


def test_the_raster_lies_under_its_areas_and_their_files_read_back(asked):
    folder, summary, keys = asked
    places, problem = summary["where_else"], wecfarm.load_problem(keys)
    outlines = json.loads((folder / "lcoe_areas.geojson").read_text())["features"]
    assert sum(part["properties"]["km2"] for part in outlines) == pytest.approx(
        places["within_2_percent_km2"] + places["within_5_percent_km2"]
    )
    with rasterio.open(folder / "lcoe_map.tif") as raster:
        assert raster.crs == CRS and np.nanmin(raster.read(1)) == pytest.approx(summary["optimum"]["lcoe"], rel=1e-4)
        for name in (name for name in places if name[:4] == "area" and name[4].isdigit()):
            layout = np.loadtxt(folder / f"layouts/cable_depth-{name}.csv", delimiter=",", skiprows=1, usecols=(1, 2))
            (lcoe,) = next(raster.sample([layout.mean(axis=0) + 0.01]))
            assert problem.evaluate(layout).feasible and problem.evaluate(layout).lcoe == pytest.approx(lcoe, rel=1e-4)


def test_two_equal_banks_are_two_areas(tmp_path):
    site = bay()
    x, y = site.grid.mesh() - site.landings[0][:, None, None]
    banks = sum(np.exp(-((x - east) ** 2 + (y - 1200) ** 2) / 150**2) for east in (-600, 600))
    write_site(replace(site, power=5000 + 20_000 * banks, depth=np.full(x.shape, 30.0)), tmp_path / "banks.nc")
    keys = [*QUICK, "site.path=banks.nc", "scenario=cable", "cost.array_cable_eur_per_m=200"]
    places = wecfarm.sweep(keys).summary["scenarios"]["cable"]["where_else"]
    assert places["area_count"] == 2 and places["area2"]["moved_m"] == pytest.approx(1200, abs=60)
    assert places["area2"]["extra_percent"] == pytest.approx(0, abs=0.05)


def along_and_across(layout, bearing_deg):
    angle = np.radians(bearing_deg)
    return (np.array(layout) @ [[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]]).T


def test_rows_are_straight_even_and_keep_their_lane(quick):
    results = wecfarm.sweep([*quick, "park.devices=9", "park.pattern=rows", "park.lane_m=90", "scenario=cable"])
    summary = results.summary["scenarios"]["cable"]
    rows, park = summary["rows"], summary["optimum"]
    along, across = along_and_across(park["layout"], rows["bearing_deg"])
    row = np.rint((across - across.min()) / rows["lane_m"])
    assert rows["lane_m"] >= 90 and across - across.min() == pytest.approx(row * rows["lane_m"], abs=1e-4)
    assert row.max() + 1 == rows["rows"] > 1
    for number in range(rows["rows"]):
        assert np.diff(np.sort(along[row == number])) == pytest.approx(rows["pitch_m"])
    assert rows["extra_percent"] == pytest.approx(100 * (park["lcoe"] / summary["free"]["lcoe"] - 1))
    keys = [key for key in quick if key.startswith("site.path")]
    scored = wecfarm.evaluate(results.folder / "layouts/cable-optimum.csv", keys)
    assert scored["feasible"] and scored["scenarios"]["cable"]["lcoe"] == pytest.approx(park["lcoe"])


@pytest.mark.slow
def test_no_rows_of_a_coarse_enumeration_are_better(bay_file):
    keys = {"site.path": str(bay_file), "scenario": "cable_depth", "constraints.spacing_diameters": 20}
    problem = wecfarm.load_problem(keys | {"park.devices": 6})
    best, peak = np.inf, wecfarm.optimise(problem).layout.mean(axis=0)
    for per_row in (2, 3, 6):
        row, column = np.divmod(np.arange(6), per_row)
        for stagger, turn, east, north in np.ndindex(2, 12, 5, 5):
            offsets = problem.spacing_m * (column + stagger * (row % 2) / 2 + 1j * row) * np.exp(1j * np.pi * turn / 12)
            offsets += 30 * (east - 2 + 1j * (north - 2)) - offsets.mean()
            park = problem.evaluate(peak + np.column_stack([offsets.real, offsets.imag]))
            if park.lcoe < best and park.feasible:
                best = park.lcoe
    found = problem.evaluate(best_rows(problem, None).layout)
    assert found.feasible and found.lcoe <= best * 1.002 < np.inf


def test_rows_that_do_not_fit_are_refused_before_the_sweep(quick, tmp_path):
    strips = shapely.MultiPolygon([shapely.box(300, north, 650, north + 70) for north in (990, 1390)])
    keys = [*quick, "scenario=cable", "park.pattern=rows", "park.devices=12"]
    keys.append(f"constraints.lease={write_geojson(tmp_path / 'strips.json', strips)}")
    with pytest.raises(InputError, match=r"no rows of 12 devices with lanes of 5000 m"):
        wecfarm.sweep([*keys, "park.lane_m=5000"])
    assert not (tmp_path / "out").exists()


def test_rows_leave_forbidden_places_empty_if_no_full_ones_fit():
    site = bay()
    allowed = np.zeros(site.grid.shape, bool)
    allowed[20, 10:14] = allowed[20, 19:23] = True
    problem = wecfarm.Problem(replace(site, allowed=allowed), 7)
    rows = best_rows(problem, None)
    assert rows.has_gaps and problem.evaluate(rows.layout).feasible
