"""What must hold for every search."""

import os
import sys
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from tests.support.programs import run
from tests.support.sites import ORIGIN, bay, problems_on, rough_site, write_geojson
from wecfarm import BinaryGA, BranchAndBound, InputError, MemeticGA, optimise
from wecfarm.optimisers import exact


def search(algorithm, problem, seed=0, generations=150):
    trace = {"binary": BinaryGA, "memetic": MemeticGA}[algorithm](0.1, 0.7, 33, generations).run(problem, seed)
    return trace, (trace.first, trace.layout)


def random_case(seed):
    """A site small enough for brute force, with a spacing of up to 2.5 cells."""
    rng = np.random.default_rng(seed)
    site = rough_site(rng, rng.integers(3, 6), rng.integers(4, 7))
    diameter = rng.uniform(0.5, 2.5) * min(site.grid.dx, site.grid.dy) / 3
    overrides = (f"park.devices={rng.integers(1, 6)}", f"device.diameter_m={diameter}", "constraints.edge_nodes=0")
    return problems_on(
        site,
        *overrides,
        f"cost.array_cable_eur_per_m={rng.choice([0, 46, 900])}",
        f"cost.export_cable_eur_per_m={rng.choice([0, 72.5, 2000])}",
    )


def brute_force(problem):
    park = problem.park
    layouts = np.array(list(combinations(np.flatnonzero(park.allowed), park.devices)))
    points, (one, other) = park.grid.points(layouts), np.triu_indices(park.devices, 1)
    spaced = (np.linalg.norm(points[:, one] - points[:, other], axis=-1) >= park.spacing_m).all(axis=1)
    lcoe = problem.form.score(layouts)[0]
    return lcoe[spaced].min(), not spaced[lcoe.argmin()]


@pytest.mark.parametrize("algorithm", ["binary", "memetic"])
def test_the_seed_alone_decides(algorithm):
    _, problems = problems_on(bay())
    first, again, other = (search(algorithm, problems["cable_depth"], seed)[0] for seed in (1, 1, 2))
    assert all(
        np.array_equal(*pair) for pair in zip(vars(first).values(), vars(again).values())
    ) and not np.array_equal(first.lcoe, other.lcoe)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["binary", "memetic"])
def test_layouts_are_feasible_and_curves_are_theirs(algorithm):
    checked = 0
    for seed in range(25):
        _, problems = random_case(seed)
        for problem in problems.values():
            try:
                trace, layouts = search(algorithm, problem, seed, generations=20)
            except InputError:
                continue
            checked += 1
            assert all(map(problem.park.holds, layouts)) and (np.diff(trace.lcoe) <= 0).all()
            for end, layout in zip((0, -1), layouts):
                found = problem.evaluate(layout)
                assert (trace.lcoe[end], trace.aep_mwh[end]) == pytest.approx((found.lcoe, found.aep_mwh), rel=1e-5)
    assert checked > 60


@pytest.mark.parametrize("algorithm", ["binary", "memetic"])
@pytest.mark.parametrize(
    "lease",
    [
        shapely.box(200, 800, 2300, 2300).difference(shapely.box(1400, 1500, 2400, 2400)),
        shapely.LineString([(200, 900), (2200, 2100)]).buffer(24),
    ],
    ids=["L-shaped, without the best corner", "2% of the grid"],
)
def test_devices_stay_inside_an_awkward_lease(tmp_path, algorithm, lease):
    _, problems = problems_on(bay(), f"constraints.lease={write_geojson(tmp_path / 'lease.json', lease)}")
    problem = problems["cable"]
    optimum = optimise(problem)
    runs = [search(algorithm, problem, seed, generations=1500) for seed in range(8)]
    for layout in (optimum.layout, *(layouts[1] for _, layouts in runs)):
        assert shapely.intersects_xy(lease.buffer(0.1), *(layout - ORIGIN).T).all()
    assert optimum.lower_bound <= min(trace.lcoe[-1] for trace, _ in runs) < 1.03 * optimum.lcoe


def test_a_full_park_has_one_layout():
    site = bay(12, 12)
    _, problems = problems_on(site, "park.devices=33")
    assert problems["cable"].park.allowed.sum() == 33
    optimum = optimise(problems["cable"])
    assert optimum.proven and search("binary", problems["cable"])[0].lcoe[-1] == pytest.approx(optimum.lcoe, rel=1e-5)


@pytest.mark.slow
def test_the_bound_against_brute_force(monkeypatch):
    """The search starts from a poor layout, so a bound that closed a good branch would show as a wrong optimum."""
    clock = iter(range(10**9))
    monkeypatch.setattr(MemeticGA, "on_separable", lambda _, form, seed: SimpleNamespace(last=form.packed.packing))
    monkeypatch.setattr(exact, "time", type("Clock", (), {"monotonic": staticmethod(lambda: float(next(clock)))}))
    binding = cut_short = 0
    for seed in range(70):
        for problem in random_case(seed)[1].values():
            try:
                problem.park.packing  # noqa: B018
            except InputError:
                continue
            truth, binds = brute_force(problem)
            binding += binds
            optimum = optimise(problem, BranchAndBound(1e-7, 1e6))
            assert optimum.proven and optimum.lcoe == pytest.approx(truth, rel=1e-7) and optimum.lower_bound <= truth
            assert optimum.feasible
            for ticks in (0, 6, 14):
                early = optimise(problem, BranchAndBound(1e-7, ticks))
                cut_short += not early.proven
                assert early.lower_bound <= truth * (1 + 1e-12) <= early.lcoe * (1 + 2e-12)
    assert binding > 30 and cut_short > 100


@pytest.mark.slow
def test_results_do_not_depend_on_the_cpu(bay_file, tmp_path):
    """With no CPU features, the same vectors become the narrowest instructions that there are."""
    script = (
        "from tests.support.sites import *; from tests.search.test_searches import search\n"
        "_, problems = problems_on(bay()); print(search('binary', "
        "problems['cable_depth'])[0].lcoe.tobytes().hex())"
    )
    path = {"PYTHONPATH": os.pathsep.join(sys.path)}
    native, generic = (
        run(sys.executable, "-c", script, env=os.environ | path | cpu).stdout
        for cpu in ({}, {"NUMBA_CPU_NAME": "generic"})
    )
    assert native == generic and len(native) > 1000
