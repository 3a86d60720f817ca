"""Cost polygons along cables, the cheapest way to shore, and wrecks."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely

import wecfarm
from tests.support.projects import flat_shelf, project_on
from tests.support.random_sites import on_site, save_shapes
from tests.support.sites import ORIGIN
from wecfarm.geo.areas import Areas
from wecfarm.geo.zones import Zones

PAIR = ORIGIN + np.array([[1700.0, 3400], [2300, 3400]])


def buried(site, shapes, eur, **keys):
    layer = {"layers.burial.path": save_shapes("burial.geojson", map(on_site, shapes), eur=eur)}
    return project_on(site, **layer, **{"layers.burial.attribute": "eur"}, **keys)


@pytest.mark.parametrize("seed", range(5))
def test_zones_are_integrated_as_by_overlay(seed):
    rng = np.random.default_rng(seed)
    discs = shapely.buffer(shapely.points(rng.uniform(0, 100, (6, 2))), rng.uniform(5, 40, 6), quad_segs=3)
    shapes, values = np.append(discs[1:], discs[0] - discs[0].buffer(-3)), np.sort(rng.uniform(0, 9, 6))
    starts, steps = rng.uniform(0, 100, (30, 2)), rng.normal(0, 60, (30, 2))
    left, expected = shapely.linestrings(np.stack([starts, starts + steps], axis=1)), np.zeros(30)
    for shape, value in zip(shapes[::-1], values[::-1]):
        expected, left = expected + value * shapely.length(left & shape), shapely.difference(left, shape)
    found = Zones(shapes, values, 2.0).means_along(starts, steps) * np.hypot(*steps.T)
    assert found == pytest.approx(expected + 2 * shapely.length(left))


@pytest.mark.parametrize("south_m", [1085, 1190], ids=["between nodes", "on a node"])
def test_a_pipeline_crossing_is_charged_by_its_width(south_m):
    park = buried(flat_shelf(60), [shapely.box(-900, south_m, 4900, south_m + 20)], [5000]).evaluate(PAIR)
    assert park.capex["cable_burial"] == pytest.approx(20 * 5000, rel=0.01)


def test_the_export_cable_goes_round_costly_ground_as_round_an_exclusion():
    rock, hub = shapely.box(1300, 1000, 2500, 2000), {"park.hub": (ORIGIN + (2000, 3000)).tolist()}
    costly = buried(flat_shelf(60), [rock], [3000], **hub).evaluate(PAIR)
    shortest_m = np.hypot(500, 1000) + 1000 + np.hypot(500, 1000)
    assert costly.capex["cable_burial"] == 0 and shortest_m <= costly.network.export_m < 1.03 * shortest_m
    cheap = buried(flat_shelf(60), [rock], [5], **hub).evaluate(PAIR)
    assert cheap.network.export_m == pytest.approx(3000) and cheap.capex["cable_burial"] == pytest.approx(5000)


def test_a_second_landing_never_makes_a_park_dearer():
    site, rocky_shore = flat_shelf(60), shapely.box(500, -100, 3100, 900)
    landings = ORIGIN + np.array([[2000.0, 0], [3900, 0]])
    near, far, both = (
        buried(replace(site, landings=chosen), [rocky_shore], [4000]).evaluate(PAIR).lcoe
        for chosen in (landings[:1], landings[1:], landings)
    )
    assert both == pytest.approx(far) and far < 0.98 * near


def test_the_search_finds_the_optimum_of_a_small_site_with_burial():
    shapes = [shapely.box(0, 1650, 2130, 1690), shapely.box(1850, 1750, 1890, 4000), shapely.box(2250, 0, 4000, 2300)]
    lease = save_shapes("lease.geojson", [on_site(shapely.box(1280, 1680, 2720, 2520))])
    problem = buried(flat_shelf(60), shapes, [9000, 7000, 400], **{"park.devices": 2, "constraints.lease": lease})
    pairs = [np.array(pair) for pair in itertools.combinations(problem.park.positions, 2)]
    parks = [problem.evaluate(pair) for pair in pairs if problem.park.holds(pair)]
    assert len(parks) >= 8 and np.ptp([park.lcoe for park in parks]) > 1
    assert wecfarm.optimise(problem).lcoe == pytest.approx(min(park.lcoe for park in parks if park.feasible))


def test_cables_find_their_way_among_thousands_of_wrecks():
    rng = np.random.default_rng(0)
    centres = np.stack(np.meshgrid(*[np.linspace(40, 3960, 50)] * 2), axis=-1).reshape(-1, 2) + rng.uniform(
        -20, 20, (2500, 2)
    )
    is_clear = (centres[:, 1] > 100) & (np.linalg.norm(centres[:, None] + ORIGIN - PAIR, axis=-1).min(axis=1) > 20)
    wrecks = on_site(shapely.union_all(shapely.buffer(shapely.points(centres[is_clear]), 13)))
    site = replace(flat_shelf(60), areas=Areas(no_cables=wrecks))
    park = wecfarm.load_problem({"study": "project", "park.devices": 2}, site=site).evaluate(PAIR)
    cables = shapely.MultiLineString(park.network.paths)
    assert park.feasible and not cables.intersects(wrecks.buffer(-1e-3)) and len(np.vstack(park.network.paths)) > 8
    assert park.network.export_m < 1.01 * np.hypot(*(park.network.hubs[0] - site.landings[0]))
