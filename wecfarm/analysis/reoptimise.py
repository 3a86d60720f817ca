"""Optimise again, briefly, when something about the recommended park's problem has changed."""

from dataclasses import dataclass

import numpy as np

from wecfarm.optimisers.choice import quick_search
from wecfarm.optimisers.rows import Rows, best_rows
from wecfarm.problem.evaluation import Evaluation
from wecfarm.problem.problem import Problem

# A smaller gain than this share is not worth routing the cables again.
LEAST_GAIN = 2e-4


@dataclass(frozen=True, eq=False)
class Reoptimiser:
    """If the recommended park is in `rows`, so are all that it is compared with."""

    recommended: Evaluation
    seed: int
    rows: Rows | None = None
    lane_m: float | None = None

    @property
    def problem(self) -> Problem:
        return self.recommended.problem

    def best(self, problem: Problem) -> np.ndarray:
        """The best layout found. An InputError says that the devices do not fit."""
        if self.rows is not None:
            return best_rows(problem, self.lane_m, self.seed, self.rows).layout
        start = self.recommended.layout
        fits = len(start) == problem.devices and not problem.park.violations(start)
        return quick_search(problem, start if fits else None, self.seed)

    def better(self, problem: Problem) -> np.ndarray | None:
        """For a problem that allows the recommended layout: one that looks better, if any is found."""
        layout = self.best(problem)
        new_lcoe, _ = problem.quick_score(problem.park.nodes(layout))
        unchanged_lcoe, _ = problem.quick_score(problem.park.nodes(self.recommended.layout))
        return layout if new_lcoe < unchanged_lcoe * (1 - LEAST_GAIN) else None
