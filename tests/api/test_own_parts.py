"""Cost terms, energy models and optimisers from outside the package."""

import hashlib
import shutil
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import wecfarm
from tests.api.own_parts import Crowding, LeasedArea, RandomWalk
from tests.support import programs
from tests.support.sites import bay, rough_site
from tests.validation.test_santander import OPTIMA
from wecfarm import BinaryGA, Constraints, InputError, NodeCost, Problem, RunError, optimise
from wecfarm.studies.own_parts import OwnParts

SWEEPS = """
import sys
import wecfarm
sys.path.append("hidden")  # where no worker looks
from own_parts import Crowding, LeasedArea, RandomWalk
sys.path.pop()
import ray

keys, energy = sys.argv[1:], Crowding().with_losses(wecfarm.Availability(1))
wecfarm.sweep([*keys, "ga=memetic", "output_dir=cost"], costs=[LeasedArea()], energy=energy)
wecfarm.sweep([*keys, "output_dir=optimiser"], optimiser=RandomWalk())
"""


def test_a_node_cost_of_the_depth_gives_the_optimum_of_cable_depth(data):
    problem = wecfarm.load_problem({"site.path": data / "santander/site.nc", "scenario": "cable"})
    best = optimise(
        problem.with_costs(NodeCost("rock", 1600 * problem.site.depth)), wecfarm.BranchAndBound(time_limit_s=600)
    )
    assert best.proven and best.lcoe == pytest.approx(OPTIMA["cable_depth"], abs=5.1e-5)
    assert best.capex["rock"] > 0 == best.capex["mooring"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_term_and_a_model_that_are_not_separable_against_brute_force(seed):
    site = rough_site(np.random.default_rng(seed), 4, 4)
    problem = Problem(site, 3, constraints=Constraints(edge_nodes=0), energy=Crowding()).with_costs(LeasedArea())
    truth = min(problem.evaluate(layout).lcoe for layout in combinations(problem.park.positions, 3))
    best = optimise(problem, wecfarm.BranchAndBound(generations=200))
    assert best.lcoe == pytest.approx(truth) and best.lower_bound < truth and not best.proven


@pytest.mark.slow
@pytest.mark.parametrize(
    "optimiser",
    [RandomWalk(), BinaryGA(), wecfarm.MemeticGA(), wecfarm.GridGA(generations=60), wecfarm.RealGA(generations=20)],
    ids=lambda optimiser: type(optimiser).__name__,
)
def test_every_optimiser_runs_on_a_site(optimiser):
    problem = Problem(bay(), 4, wecfarm.Device(diameter_m=30))
    best, anywhere = optimise(problem, optimiser), problem.evaluate(problem.park.positions[[0, 500, 1000, 1500]])
    assert best.feasible and best.lower_bound is None and not best.proven
    assert 0.995 * optimise(problem).lcoe < best.lcoe < 0.8 * anywhere.lcoe  # RealGA may stand between nodes.


@pytest.mark.slow
def test_they_run_in_a_sweep_on_ray(bay_file, tmp_path):
    (tmp_path / "hidden").mkdir()
    shutil.copy(Path(__file__).with_name("own_parts.py"), "hidden")
    keys = [f"site.path={bay_file}", "scenario=cable", "park.devices=4", "executions=3", "analysis.pairwise_q=false"]
    keys += ["ga.population=10", "ga.generations=40"]
    programs.run(sys.executable, "-c", SWEEPS, *keys, "runner.dashboard=false")
    problem = wecfarm.load_problem(keys[:3])
    parts = {"cost": problem.replace(energy=Crowding()).with_costs(LeasedArea()), "optimiser": problem}
    for name, expected in parts.items():
        results = wecfarm.load_results(name)
        for row in results.executions.itertuples():
            assert row.lcoe == pytest.approx(expected.evaluate(np.column_stack([row.x, row.y])).lcoe)
        optimum = results.summary["scenarios"]["cable"]["optimum"]
        assert optimum["lower_bound"] <= optimum["lcoe"] and optimum["proven"] == (name == "optimiser")
    assert (
        "Leased area" in Path("cost/report.html").read_text()
        and "RandomWalk" in Path("optimiser/report.html").read_text()
    )
    curves = results.curves("cable")
    assert curves[:, -1] == pytest.approx(results.executions["lcoe"], rel=1e-6) and (np.diff(curves) <= 0).all()


@pytest.mark.slow
def test_a_folder_is_continued_only_with_the_same_parts(quick):
    depth = bay().depth
    wecfarm.sweep([*quick, "executions=2"], costs=[NodeCost("rock", 100 * depth)])
    for other in ([], [NodeCost("rock", 101 * depth)]):
        with pytest.raises(InputError, match="differs: the parts of your own"):
            wecfarm.sweep(quick, costs=other)
    assert (
        wecfarm.sweep(quick, costs=[NodeCost("rock", 100 * depth)]).summary["scenarios"]["cable"]["optimum"]["rock_eur"]
        > 0
    )
    assert "wecfarm.sweep again" in programs.wecfarm("report", "results=out", code=2).stderr


def test_parts_are_known_to_a_folder_as_release_0_2_0_knew_them():
    def digest(*costs, energy=None):
        (arrays,) = OwnParts(costs, energy, wecfarm.Annealing(generations=50)).inputs().values()
        return hashlib.sha256(arrays[0].tobytes()).hexdigest()[:16]

    survey, rock = wecfarm.LinearCost("survey", park_eur=5e4), NodeCost("rock", np.ones((2, 3)))
    rm3 = wecfarm.PowerMatrix("builtin:rm3", shadows=True)
    digests = [
        digest(survey, rock, energy=rm3),
        digest(wecfarm.LinearCost("survey", park_eur=5e4, contingency=True), rock, energy=rm3),
        digest(survey, rock, energy=rm3.with_losses(wecfarm.Availability(0.9))),
        digest(survey, rock, energy=rm3.with_losses(wecfarm.Availability(0.8))),
    ]
    assert digests[0] == "9139bc0da281e079"  # from commit cf47f35
    assert len(set(digests)) == 4


class Rebate(wecfarm.CostTerm):
    """Negative, and without a separable form that says so."""

    name = "rebate"

    def cost(self, park, layout, network):
        return -1e5


class Inexact(Crowding):
    field_is = "exact"


class Stacked(wecfarm.Optimiser):
    def run(self, problem, seed):
        return wecfarm.Trace(problem.park.positions[[0] * problem.devices])


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda problem: optimise(problem.replace(energy=Inexact())), "said to be exact"),
        (lambda problem: optimise(problem, Stacked()), "Stacked ended on a layout that is not feasible"),
        (lambda problem: optimise(problem.with_costs(LeasedArea()), BinaryGA()), "MemeticGA"),
        (lambda problem: optimise(problem.with_costs(NodeCost("rock", np.ones((60, 48))))), r"\(y, x\) = \(48, 60\)"),
        (lambda problem: optimise(problem.with_costs(NodeCost("rock", np.full((48, 60), np.nan)))), "not finite"),
        (lambda problem: problem.with_costs(NodeCost("mooring", np.ones((48, 60)))), "'mooring' is taken"),
        (lambda problem: problem.with_costs(LeasedArea), "instance of CostTerm"),
        (lambda problem: problem.replace(devices=0), "devices=0 is out of range"),
        (lambda problem: optimise(problem, seed=-1), "seed=-1 is out of range"),
        (lambda problem: wecfarm.AvailablePower(efficiency=2), "efficiency=2 is out of range"),
    ],
)
def test_mistakes_are_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt(Problem(bay(), 4))


def test_a_bound_above_a_feasible_layout_is_an_error():
    with pytest.raises(RunError, match="less than the bound"):
        optimise(Problem(bay(), 4).with_costs(Rebate()), wecfarm.BranchAndBound(generations=1))
