"""`wecfarm.optimise`, and the optimiser that it uses by default."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from wecfarm.errors import InputError
from wecfarm.optimisers.base import Optimiser, Trace
from wecfarm.optimisers.choice import choose_optimiser
from wecfarm.optimisers.exact import Optimum, solve_optimum
from wecfarm.optimisers.execution import execute
from wecfarm.problem.evaluation import ROUNDING, Solution
from wecfarm.problem.problem import Problem
from wecfarm.settings.base import Checked, checked, key, like, within
from wecfarm.settings.searches import Generations, OptimumSearch, TimeLimit, Tolerance


def optimise(problem: Problem, optimiser: Optimiser | None = None, seed: int = 0) -> Solution:
    """Find the layout with the lowest cost of energy, in this process and without writing results.

    Args:
        problem: What to solve.
        optimiser: How. The default, `BranchAndBound()`, also gives a bound, and proves the optimum where it can.
        seed: For the optimiser's random numbers; from 0 to 2^64 - 1.

    Returns:
        The best layout found, with its `layout`, `lcoe`, `lower_bound` and whether it is `proven`.
    """
    optimiser = BranchAndBound() if optimiser is None else optimiser
    if not isinstance(problem, Problem) or not isinstance(optimiser, Optimiser):
        raise InputError("optimise takes a Problem, and then an instance of an Optimiser, such as MemeticGA().")
    optimiser.check(problem)
    trace, evaluation = execute(optimiser, problem, checked(Annotated[int, within(0, 2**64 - 1)], seed, "seed"))
    return evaluation.bounded(trace.lower_bound, trace.tolerance)


@dataclass(frozen=True)
class BranchAndBound(Optimiser, Checked):
    """Solve the problem's separable form exactly. It suits any problem.

    Where that form is the whole problem, this proves the optimum on the site's nodes. Where it is only optimistic,
    it gives a bound and a start, and the memetic GA continues with the true model; or `Annealing`, if that suits.

    Args:
        tolerance: The relative gap to the bound that counts as proven.
        time_limit_s: After so many seconds the proof stops, with a bound that still holds.
        generations: Those of the memetic GA, with 20 calls of `evaluate` in each. Annealing gets twice as many
            temperatures.
    """

    tolerance: Tolerance = like(OptimumSearch, "tolerance")
    time_limit_s: TimeLimit = like(OptimumSearch, "time_limit_s")
    generations: Generations = key(500, "those of the search with the true model")

    def run(self, problem: Problem, seed: int) -> Trace:
        optimum = solve_optimum(problem.form, self.tolerance, self.time_limit_s)
        layout = problem.park.grid.points(optimum.nodes)
        if not problem.form.is_exact:
            search = choose_optimiser(problem, self.generations).starting_from(layout)
            layout = np.asarray(search.run(problem, seed).layout)
        return Trace(layout, lower_bound=bound_of(problem, optimum), tolerance=self.tolerance)


def bound_of(problem: Problem, optimum: Optimum) -> float | None:
    """The bound that the optimum of the separable form puts on the problem itself."""
    if problem.form.is_exact:
        lcoe = problem.evaluate(problem.park.grid.points(optimum.nodes)).lcoe
        if not math.isclose(lcoe, optimum.lcoe, rel_tol=1e3 * ROUNDING):
            raise InputError(
                f"One layout costs {lcoe:.6g} EUR/MWh by `evaluate`, and {optimum.lcoe:.6g} in the separable form "
                "that is said to be exact. Check each cost term's `exact` and the energy model's `field_is`."
            )
    return optimum.lower_bound if problem.form.is_bound else None
