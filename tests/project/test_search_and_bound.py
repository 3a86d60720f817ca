from itertools import combinations

import numpy as np
import pytest

import wecfarm
from tests.support.projects import project_on, sea, shelf
from tests.support.sites import problems_on, rough_site
from wecfarm.optimisers.packing_bound import packing_bound


def feasible_layouts(park):
    points = park.positions
    near = np.linalg.norm(points[:, None] - points, axis=-1) < park.spacing_m - 1e-3
    chosen = np.array(list(combinations(range(len(points)), park.devices)))
    return points[chosen[near[chosen[:, :, None], chosen[:, None]].sum(axis=(1, 2)) == park.devices]]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_bound_and_the_search_against_every_layout_of_the_full_model(seed):
    rng = np.random.default_rng(seed)
    depth = rng.uniform(15, 39, (9, 9))
    depth[0], depth[2, rng.integers(2, 7)] = -5, -5
    depth.flat[rng.choice(np.arange(81).reshape(9, 9)[3:7, 2:7].ravel(), 11, replace=False)] = rng.uniform(45, 75, 11)
    keys = {"park.devices": 3, "constraints.edge_nodes": 1, "mooring.max_radius_m": 500}
    problem = project_on(sea(depth, 400.0, [[rng.uniform(0, 3200), 0]]), **keys)
    lcoes = [park.lcoe for park in map(problem.evaluate, feasible_layouts(problem.park)) if park.feasible]
    best = wecfarm.optimise(problem, wecfarm.BranchAndBound(generations=20))
    assert len(lcoes) > 20
    assert best.feasible
    assert 0.97 * min(lcoes) < best.lower_bound <= min(lcoes) <= best.lcoe < 1.003 * min(lcoes)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("scenario", ["baseline", "cable_depth"])
def test_the_bound_for_wide_spacing_against_every_layout(scenario, seed):
    site = rough_site(np.random.default_rng(seed), 6, 6)
    diameter_m = 0.7 * max(site.grid.dx, site.grid.dy)
    keys = "park.devices=3", "constraints.edge_nodes=0", f"device.diameter_m={min(diameter_m, 200)}"
    problem = problems_on(site, *keys)[1][scenario]
    nodes = problem.park.nodes(feasible_layouts(problem.park).reshape(-1, 2)).reshape(-1, 3)
    lcoes = problem.form.score(nodes)[0]
    for incumbent in (nodes[lcoes.argmin()], nodes[lcoes.argmax()]):
        assert packing_bound(problem.form, incumbent, np.inf) <= lcoes.min()
    assert packing_bound(problem.form, nodes[lcoes.argmin()], np.inf) > 0.9 * lcoes.min()


@pytest.mark.parametrize("keys", [{}, {"cables": "star"}, {"energy.shadows": False}], ids=str)
def test_the_search_scores_nearly_as_the_full_model_does(keys):
    problem, rng = project_on(shelf(), **{"park.devices": 8} | keys), np.random.default_rng(0)
    park = problem.park
    for _ in range(6):
        layout = park.feasible_near(rng.choice(park.positions) + rng.normal(0, 300, (8, 2)))
        full = problem.evaluate(layout)
        assert problem.objective.score(park.nodes(layout)[None])[:, 0] == pytest.approx(
            (full.lcoe, full.aep_mwh), rel=0.005
        )


def test_a_cost_that_cannot_steer_the_search_gets_a_warning(caplog):
    class Span(wecfarm.CostTerm):
        name = "span"

        def cost(self, park, layout, network):
            return np.ptp(layout[:, 0])

    problem, search = project_on(shelf(), **{"park.devices": 2}), wecfarm.Annealing(generations=2)
    wecfarm.optimise(problem, search)
    assert "does not steer" not in caplog.text
    wecfarm.optimise(problem.with_costs(Span()), search)
    assert "span is charged, but does not steer" in caplog.text


def test_annealing_repeats_itself_and_beats_compact_parks_anywhere():
    problem, rng = project_on(shelf(), **{"park.devices": 8}), np.random.default_rng(0)
    best, again = (wecfarm.optimise(problem, wecfarm.Annealing(generations=100), seed=3) for _ in range(2))
    compact = (problem.park.feasible_near(np.tile(rng.choice(problem.park.positions), (8, 1))) for _ in range(15))
    assert best.feasible
    assert np.array_equal(best.layout, again.layout)
    assert best.lcoe < min(problem.evaluate(layout).lcoe for layout in compact)
