"""Landings and ports off the grid, and the onshore line, against plain geometry and brute force."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
import xarray as xr

import wecfarm
from tests.support.projects import flat_shelf
from tests.support.sites import ORIGIN
from wecfarm.site.outer import lattice
from wecfarm.waves.nest import Domain

KEYS = {"study": "project", "park.devices": 2, "constraints.edge_nodes": 0}
# Halfway between the nodes of the outer domain, where its coast is.
ISLAND = shapely.box(*(ORIGIN + [-4300, -14_100]), *(ORIGIN + [10_100, -8100]))


def behind_an_island(**changes):
    """The flat shelf, with a shore 20 km to its south. The waves stay those that it was made with."""
    site = flat_shelf(70)
    grid = lattice(600, ORIGIN + np.array([[-30_000, -24_000], [30_000, 9000]]))
    x, y = grid.mesh()
    depth = np.where(shapely.intersects_xy(ISLAND, x, y) | (y < ORIGIN[1] - 20_000), -5.0, 70.0)
    fields = {"state_hs_m": np.full((1, *site.grid.shape), 2.25), "state_te_s": np.full((1, *site.grid.shape), 9.3)}
    return replace(site, outer=(Domain(grid, depth),), **fields, **changes)


def round_the_west(start, end):
    corners = ORIGIN + np.array([[-4300, -8100], [-4300, -14_100]])
    return shapely.LineString([start, *corners, end]).length


def test_a_cable_and_a_ship_go_round_land_beyond_the_grid():
    landing, port = ORIGIN + [0, -20_100], ORIGIN + [1000, -20_100]
    site, layout = behind_an_island(landings=landing[None]), ORIGIN + np.array([[1000, 1000], [1000, 2000]])
    park = wecfarm.load_problem(KEYS | {"cost.port": port, "cost.port_eur_per_km_year": 1}, site=site).evaluate(layout)
    export = shapely.LineString(park.network.paths[-1])
    assert export.intersection(ISLAND.buffer(-300)).is_empty
    assert export.length == pytest.approx(round_the_west(park.network.hubs[0], landing), rel=0.02)
    assert 1000 * park.opex["port_trips"] == pytest.approx(sum(round_the_west(at, port) for at in layout), rel=0.02)
    unnested = wecfarm.load_problem(KEYS, site=replace(site, outer=())).evaluate(layout)
    assert unnested.network.export_m < 0.9 * export.length


@pytest.mark.parametrize("seed", range(4))
def test_the_landing_has_the_cheapest_cable_and_onshore_line_and_the_bound_holds(seed):
    rng = np.random.default_rng(seed)
    landings, eur = ORIGIN + np.array([[0, 0], [2000, 0], [4000, 0], [4000, 4000]]), rng.uniform(2e5, 15e5, 4)
    site = replace(flat_shelf(70), landings=landings, onshore_eur=eur)
    problem = wecfarm.load_problem(KEYS, site=site)
    layout = problem.park.feasible_near(ORIGIN + rng.uniform(500, 3500, (2, 2)))
    each = [
        wecfarm.load_problem(KEYS, site=replace(site, landings=landings[[one]], onshore_eur=eur[[one]])).evaluate(
            layout
        )
        for one in range(4)
    ]
    park = problem.evaluate(layout)
    assert [alone.capex["onshore_line"] for alone in each] == list(eur)
    assert park.lcoe == pytest.approx(min(alone.lcoe for alone in each), rel=1e-3)
    assert min(abs(one.lcoe / other.lcoe - 1) for one, other in combinations(each, 2)) > 0
    assert problem.objective.lcoe(problem.park.nodes(layout)[None])[0] == pytest.approx(park.lcoe, rel=5e-3)
    best = wecfarm.optimise(problem, wecfarm.BranchAndBound(time_limit_s=1, generations=20))
    assert best.lower_bound <= best.lcoe <= park.lcoe * (1 + 1e-3)


def test_the_onshore_line_is_in_the_site_file_and_takes_contingency():
    site, layout = flat_shelf(70), ORIGIN + np.array([[1000, 1000], [1000, 2000]])
    replace(site, onshore_eur=np.array([1e6])).save("joined.nc")
    joined = wecfarm.load_problem(KEYS | {"site.path": "joined.nc"})
    without = wecfarm.load_problem(KEYS, site=site).evaluate(layout)
    assert joined.evaluate(layout).capex_eur - without.capex_eur == pytest.approx(1.12e6)
    assert joined.replace(site=site).evaluate(layout).capex == pytest.approx(without.capex)
    stored = xr.load_dataset("joined.nc")
    stored.assign_attrs(landing_onshore_eur=[1e6, 2e6]).to_netcdf("damaged.nc")
    with pytest.raises(wecfarm.InputError, match="landing_onshore_eur must hold a price"):
        wecfarm.Site.open("damaged.nc")
