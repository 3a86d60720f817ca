"""Lower bounds against every layout of small synthetic sites."""

import time
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import wecfarm
from tests.support.projects import flat_shelf, project_on
from tests.support.sites import ORIGIN
from wecfarm.optimisers.packing_bound import packing_bound

DEVICE_EUR, DEPTH_EUR_PER_M_YEAR, ANNUITY = 1e6, 200, sum(1.08**-year for year in range(1, 21))


@pytest.fixture(scope="module")
def peak():
    """The waves peak in the middle of 7 x 7 nodes, so three devices would crowd there but for their spacing."""
    site = flat_shelf(50)
    row, column = np.indices(site.depth.shape) - 10
    depth = np.where((abs(row) <= 3) & (abs(column) <= 3), 50.0 + 3 * row, np.nan)
    return replace(site, depth=depth, power=2e4 * (1 + np.exp(-((row - 0.2) ** 2 + (column + 0.3) ** 2) / 5)))


def problem_on(site, cable_eur_per_m):
    costs = [
        wecfarm.LinearCost("devices", device_eur=DEVICE_EUR),
        wecfarm.LinearCost("divers", depth_eur_per_m=DEPTH_EUR_PER_M_YEAR, yearly=True),
        wecfarm.LinearCost("cables", array_eur_per_m=cable_eur_per_m, export_eur_per_m=cable_eur_per_m),
    ]
    constraints = wecfarm.Constraints(edge_nodes=0, spacing_diameters=15)
    return wecfarm.Problem(site, 3, wecfarm.Device(diameter_m=20), constraints, costs=costs)


def every_layout(problem, cable_eur_per_m, spacing_m=300):
    """The feasible layouts as nodes, and their LCOEs by hand, from the lowest."""
    site, park = problem.site, problem.park
    chosen = np.array(list(combinations(range(len(park.positions)), 3)))
    layouts = park.positions[chosen]
    feasible = (np.linalg.norm(layouts - np.roll(layouts, 1, axis=1), axis=-1) >= spacing_m).all(axis=1)
    nodes, layouts = park.nodes(park.positions)[chosen[feasible]], layouts[feasible]
    hubs = layouts.mean(axis=1)
    cable_m = np.linalg.norm(layouts - hubs[:, None], axis=-1).sum(axis=1) + np.hypot(*(hubs - site.landings).T)
    divers_eur = ANNUITY * DEPTH_EUR_PER_M_YEAR * site.depth.flat[nodes].sum(axis=1)
    aep_mwh = site.power.flat[nodes].sum(axis=1) * 8760 / 1e6
    lcoes = (3 * DEVICE_EUR + divers_eur + cable_eur_per_m * cable_m) / (ANNUITY * aep_mwh)
    return nodes[lcoes.argsort()], np.sort(lcoes)


def poor_layout(nodes, lcoes):
    """`optimise` caps a bound at its best layout, which hides a wrong bound. One that is 4% worse does not."""
    return nodes[np.searchsorted(lcoes, 1.04 * lcoes[0])]


def test_the_packing_bound_is_just_below_the_best_of_every_layout(peak):
    problem = problem_on(peak, 0)
    nodes, lcoes = every_layout(problem, 0)
    assert every_layout(problem, 0, spacing_m=0)[1][0] < 0.91 * lcoes[0]
    assert 0.99 * lcoes[0] < packing_bound(problem.form, poor_layout(nodes, lcoes), np.inf) <= lcoes[0]


def test_the_packing_bound_with_cables_is_below_every_layout(peak):
    """It holds whenever it is stopped."""
    problem = problem_on(peak, 100)
    nodes, lcoes = every_layout(problem, 100)
    assert packing_bound(problem.form, poor_layout(nodes, lcoes), time.monotonic() + 0.5) <= lcoes[0]


@pytest.mark.parametrize("cable_eur_per_m", [0, 100])
def test_the_proven_optimum_is_the_best_of_every_layout(peak, cable_eur_per_m):
    problem = problem_on(peak, cable_eur_per_m)
    least = every_layout(problem, cable_eur_per_m)[1][0]
    best = wecfarm.optimise(problem)
    assert best.proven
    assert best.lower_bound <= least
    assert best.lcoe == pytest.approx(least, rel=1e-4)


def test_a_search_that_has_no_time_proves_nothing(peak):
    problem = problem_on(peak, 100)
    best = wecfarm.optimise(problem, wecfarm.BranchAndBound(time_limit_s=0))
    assert best.lower_bound <= every_layout(problem, 100)[1][0]
    assert not best.proven


def test_the_bound_of_routed_cables_allows_for_a_hub_between_two_devices():
    """On a level site, two devices a spacing apart with the hub between them need only that much array cable."""
    keys = {"park.devices": 2, "energy.shadows": False, "mooring": "by_depth", "cables.export_usd_per_m": [0.01] * 4}
    keys |= {"cables.array_ohm_per_km": [0] * 3, "cables.export_ohm_per_km": [0] * 4, "cables.hub_clearance_m": 100}
    problem = project_on(flat_shelf(50), **keys)
    pair = problem.evaluate(ORIGIN + [[1600, 1000], [2200, 1000]])
    best = wecfarm.optimise(problem, wecfarm.BranchAndBound(generations=2))
    assert pair.network.array_m == pytest.approx(600)
    assert 0.999 * pair.lcoe < best.lower_bound <= pair.lcoe


def test_the_bound_of_routed_cables_allows_for_a_hub_on_the_way_to_the_shore():
    """Two devices abreast, far out, are best joined at a Steiner point: by 0.866 spacings more than their distance."""
    site = flat_shelf(50)
    device_eur = np.full(site.depth.shape, 1e9)
    device_eur[16, [8, 12]] = 1e4
    tree = wecfarm.Tree(array_usd_per_m=(100,) * 3, export_usd_per_m=(100,) * 4, hub_clearance_m=0)
    tree = replace(tree, array_ohm_per_km=(0,) * 3, export_ohm_per_km=(0,) * 4)
    spacing = wecfarm.Constraints(edge_nodes=0, spacing_diameters=40)
    costs = [wecfarm.NodeCost("devices", device_eur), *wecfarm.part_costs()]
    problem = wecfarm.Problem(site, 2, wecfarm.Device(diameter_m=20), spacing, cables=tree, costs=costs)
    pair = problem.evaluate(ORIGIN + [[1600, 3200], [2400, 3200]])
    assert pair.network.length_m == pytest.approx(3200 + 0.866 * 800, rel=0.005)
    assert 0.8 * pair.lcoe < packing_bound(problem.form, problem.park.nodes(pair.layout), np.inf) <= pair.lcoe
