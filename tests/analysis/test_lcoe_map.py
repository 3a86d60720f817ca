from itertools import combinations

import numpy as np
import pytest

import wecfarm
from tests.support.held_search import held_search
from tests.support.sites import problems_on, rough_site
from wecfarm.optimisers.lcoe_map import lcoe_map


def twenty_places(chart):
    return np.random.default_rng(1).choice(np.argwhere(np.isfinite(chart.lcoe)), 20, replace=False)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_every_cell_of_a_small_site_is_that_of_brute_force(seed):
    site = rough_site(np.random.default_rng(seed), 7, 8)
    problem = problems_on(site, "park.devices=3", "constraints.edge_nodes=0")[1]["cable_depth"]
    chart, expected = lcoe_map(problem), {}
    nodes = np.array(list(combinations(np.flatnonzero(problem.park.allowed), 3)))
    for layout, lcoe in zip(site.grid.points(nodes), problem.form.score(nodes)[0]):
        if not len(problem.park.too_close(layout)):
            cell = chart.cell_of(layout)
            expected[cell] = min(lcoe, expected.get(cell, np.inf))
    assert np.isfinite(chart.lcoe).sum() == len(expected)
    assert [chart.lcoe[cell] for cell in expected] == pytest.approx(list(expected.values()), rel=1e-5)


@pytest.mark.slow
def test_the_main_studys_map_has_the_optimum_and_equals_a_held_search():
    problem = wecfarm.load_problem({"scenario": "cable_depth"})
    chart = lcoe_map(problem)
    assert np.nanmin(chart.lcoe) == pytest.approx(wecfarm.optimise(problem).lcoe, rel=0.01)
    cells = twenty_places(chart)
    held = held_search(problem.park, lambda nodes: problem.form.score(nodes)[0], chart.side, cells, 6, 5000)
    assert np.isfinite(held).all() and (chart.lcoe[tuple(cells.T)] <= 1.01 * held).all()
    for cell in map(tuple, cells):  # No value is too low: each is that of a feasible park centred there.
        park = problem.evaluate(problem.park.grid.points(chart.nodes[cell]))
        assert park.feasible and park.lcoe == pytest.approx(chart.lcoe[cell], rel=1e-5)
        assert ((park.layout.mean(axis=0) - chart.corner) / chart.cell_m)[::-1] == pytest.approx(
            np.add(cell, 0.5), abs=0.5001
        )


@pytest.mark.slow
def test_a_projects_map_equals_a_held_search():
    problem = wecfarm.load_problem({"study": "project", "park.devices": 6})
    chart = lcoe_map(problem)
    assert np.nanmin(chart.lcoe) == pytest.approx(wecfarm.optimise(problem, wecfarm.Annealing()).lcoe, rel=0.01)
    cells = twenty_places(chart)
    held = held_search(problem.park, problem.objective.lcoe, chart.side, cells, 3, 3000)
    assert np.isfinite(held).sum() >= 18 and (chart.lcoe[tuple(cells.T)] <= 1.01 * held).all()
    for cell in map(tuple, cells[:5]):
        park = problem.evaluate(problem.park.grid.points(chart.nodes[cell]))
        assert park.feasible and park.lcoe == pytest.approx(chart.lcoe[cell], rel=0.01)
