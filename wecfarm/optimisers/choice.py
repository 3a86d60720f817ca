"""Which optimiser suits a problem, and how long it searches."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from wecfarm.optimisers.annealing import Annealing
from wecfarm.optimisers.binary import BinaryGA
from wecfarm.optimisers.memetic import MemeticGA
from wecfarm.problem.problem import Problem

ALGORITHMS: dict[str, Any] = {"binary": BinaryGA, "annealing": Annealing, "memetic": MemeticGA}
# "quick" is for one case of an analysis, and "sweep" for one of a sweep's executions. A number gives the generations of
# a search that calls `Problem.evaluate`.
Effort = Literal["quick", "sweep"] | int


def choose_optimiser(problem: Problem, effort: Effort) -> BinaryGA | Annealing | MemeticGA:
    """Only the memetic GA takes any problem. The others need its compiled objective, or its separable form alone."""
    devices = problem.devices
    if not problem.objective.is_complete:
        if effort == "quick":
            return MemeticGA(population=10, generations=100)
        return MemeticGA(population=20, generations=200 if effort == "sweep" else effort)
    if effort == "sweep":
        return BinaryGA() if problem.form.is_exact else Annealing()
    if effort != "quick":
        return Annealing(temperatures=2 * effort)
    if problem.form.is_exact:
        return MemeticGA(generations=min(500, 20_000 // devices))
    return Annealing(moves_per_device=20, temperatures=int(np.clip(4000 // devices, 10, 150)))


def hardest(problems: Iterable[Problem]) -> Problem:
    """The one whose optimiser takes all of them."""
    return min(problems, key=lambda problem: (problem.objective.is_complete, problem.form.is_exact))


def quick_search(problem: Problem, start: np.ndarray | None, seed: int) -> np.ndarray:
    """A good layout, from a search that also tries the feasible layout `start`."""
    park, optimiser = problem.park, choose_optimiser(problem, "quick")
    if start is None:
        return np.asarray(optimiser.run(problem, seed).layout)
    found = park.nodes(np.asarray(optimiser.starting_from(start).run(problem, seed).layout))
    polished = Annealing(temperatures=10).polish(problem.objective, park.nodes(start), seed)
    return park.grid.points(min(found, polished, key=lambda nodes: problem.quick_score(nodes)[0]))
