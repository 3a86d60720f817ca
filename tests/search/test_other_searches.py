"""The grid and real-coded GAs and the evolution strategy, on problems with known answers."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy.spatial.distance import pdist

from wecfarm import Constraints, CostTerm, Device, GridGA, Problem, RealGA, Site
from wecfarm.geo.grid import Grid
from wecfarm.optimisers.evolution import run_evolution
from wecfarm.optimisers.front import hypervolume, non_dominated, pruned
from wecfarm.papers.david.arrays import MODELS
from wecfarm.settings.searches import Evolution

NODES = np.indices((6, 6)).reshape(2, -1).T * 20.0
REAL = RealGA(population=40, generations=150)


class Westward(CostTerm):
    name, calls = "westward", 0

    def __init__(self, eur_per_m=1.0):
        self.eur_per_m = eur_per_m

    def cost(self, park, layout, network):
        self.calls += 1
        return 1 + self.eur_per_m * layout[:, 0].sum()


def square(axis, devices, term):
    level = np.full((len(axis), len(axis)), 20.0)
    site = Site(Grid(axis, axis), level, 1000 * level, "local", np.zeros((1, 2)), 8760.0, "Square", synthetic=True)
    return Problem(site, devices, Device(diameter_m=2), Constraints(edge_nodes=0), costs=[term])


def grid(seed):
    return GridGA(generations=150).run(square(np.arange(6) * 20.0, 6, Westward()), seed)


def real(seed, ga=REAL, term=None):
    return ga.run(square(np.arange(61.0), 5, term or Westward()), seed)


def evolution(seed):
    model = MODELS["grid"](4, 1.0)

    def solve(genome, _):
        layout = model.layout(genome)[0]
        return [SimpleNamespace(spread=pdist(layout).mean(), narrow=-np.ptp(layout[:, 1]))]

    return run_evolution(model, solve, {"spread": 10.0, "narrow": 0}, Evolution(population=20, generations=25), seed)


@pytest.mark.slow
@pytest.mark.parametrize(
    "curve",
    [lambda seed: grid(seed).lcoe, lambda seed: real(seed).lcoe, lambda seed: -evolution(seed)[1]],
    ids=["grid", "real", "evolution"],
)
def test_the_seed_alone_decides_and_the_best_never_worsens(curve):
    assert (
        np.array_equal(curve(1), curve(1)) and not np.array_equal(curve(1), curve(2)) and (np.diff(curve(1)) <= 0).all()
    )


def test_the_known_optima_are_found():
    assert sorted(grid(0).layout.tolist()) == NODES[:6].tolist()
    trace = real(0)
    assert (
        trace.layout[:, 0].max() < 2
        and pdist(trace.layout).min() >= 6
        and trace.layout.min() >= 0
        and trace.layout.max() <= 60
    )
    assert min(solution.spread for solution in evolution(0)[0]) == pytest.approx((5 + np.sqrt(3)) / 6)


def test_the_real_ga_stops_when_nothing_improves():
    level = Westward(0)
    assert len(real(0, replace(REAL, patience=5), level).lcoe) == 150
    assert 40 < level.calls <= 6 * 40


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_fronts_against_pymoo(objectives):
    for seed in range(5):
        points = np.unique(np.random.default_rng(seed).random((200, objectives)).round(1 + seed % 3), axis=0)
        points = points[np.square(points).sum(axis=1) > 0.5]
        assert np.array_equal(non_dominated(points), NonDominatedSorting().do(points, only_non_dominated_front=True))
        assert hypervolume(points, np.full(objectives, 0.9)) == pytest.approx(
            HV(ref_point=np.full(objectives, 0.9))(points)
        )


def test_thinning_keeps_the_middle_of_each_cluster():
    points = (np.array([[0, 10], [5, 5], [10, 0.0]])[:, None] + np.array([[-0.1], [0], [0.1]]) * [1, -1]).reshape(-1, 2)
    assert sorted(pruned(points, 3)) == [1, 4, 7]
