"""What every optimiser is asked, and what it answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wecfarm.optimisers._kernels.progress import Progress
from wecfarm.problem.packed import nodes_of
from wecfarm.problem.problem import Problem
from wecfarm.problem.separable import SeparableForm
from wecfarm.settings.base import Checked


@dataclass(frozen=True, eq=False)
class Trace:
    """One execution of an optimiser.

    Args:
        layout: Its best layout, in the site's metres; shape (devices, 2).
        lcoe, aep_mwh: EUR/MWh and MWh a year of the best layout after each generation; shape (generations,).
        first: The best layout of the first generation.
        lower_bound: An LCOE that no feasible layout falls below, if the optimiser proves one.
        tolerance: The relative gap to that bound that counts as proven.
    """

    layout: ArrayLike
    lcoe: ArrayLike | None = None
    aep_mwh: ArrayLike | None = None
    first: ArrayLike | None = None
    lower_bound: float | None = None
    tolerance: float = 0.0


class Optimiser(ABC):
    """A search for the lowest LCOE. For one of your own, subclass this as a dataclass, and write `run`."""

    @abstractmethod
    def run(self, problem: Problem, seed: int) -> Trace:
        """Search once, and return a feasible layout of `problem.devices` devices. The seed alone must decide which.

        `problem.evaluate` scores a layout, and `problem.park` knows where devices may stand.
        """

    def check(self, problem: Problem) -> None:  # noqa: B027 (optional)
        """Raise an `InputError` if this optimiser does not suit the problem."""

    # The rest serves the sweep, and is not public.

    def starting_from(self, layout: np.ndarray) -> "Optimiser":
        return self

    def warm_up(self, problem: Problem) -> None:  # noqa: B027 (optional)
        """Call each kernel once, briefly."""


class GeneticAlgorithm(Optimiser, Checked):
    def warm_up(self, problem: Problem) -> None:
        replace(self, population=4, generations=2).run(problem, 0)  # type: ignore[type-var]


def trace_of(progress: Progress, form: SeparableForm) -> Trace:
    nodes = np.sort(nodes_of(np.array([progress.first, progress.last]), form.packed, form.park))
    first, last = form.park.grid.points(nodes)
    return Trace(last, progress.lcoe, progress.aep_mwh, first)


def rank_weights(count: int) -> np.ndarray:
    return np.arange(count, 0, -1) / (count * (count + 1) / 2)
