"""Optimise again, briefly, when something about the recommended park's problem has changed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wecfarm.optimisers.choice import quick_search
from wecfarm.optimisers.execution import repaired
from wecfarm.optimisers.rows import Rows, best_rows
from wecfarm.problem.evaluation import Evaluation
from wecfarm.problem.problem import Problem

# A smaller gain than this share is not worth routing the cables again.
LEAST_GAIN = 2e-4


@dataclass(frozen=True, eq=False)
class Candidate:
    """A layout that an analysis found, and its LCOE in the unchanged problem, in which it is feasible."""

    lcoe: float
    layout: np.ndarray
    rows: Rows | None = None

    def as_data(self) -> dict[str, Any]:
        return {"lcoe": self.lcoe, "layout": self.layout.tolist(), "rows": self.rows and self.rows.as_data()}

    @staticmethod
    def from_data(data: dict[str, Any]) -> "Candidate":
        return Candidate(data["lcoe"], np.array(data["layout"]), data["rows"] and Rows.from_data(data["rows"]))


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

    def best(self, problem: Problem) -> tuple[Evaluation, Rows | None]:
        """The best feasible layout found. An InputError says that the devices do not fit."""
        layout, rows = self._search(problem)
        return repaired(problem.evaluate(layout), self.seed), rows

    def better(self, problem: Problem) -> tuple[np.ndarray, Rows | None] | None:
        """For a problem that allows the recommended layout: one that looks better, if any. Its cables are not laid."""
        layout, rows = self._search(problem)
        new_lcoe, _ = problem.quick_score(problem.park.nodes(layout))
        unchanged_lcoe, _ = problem.quick_score(problem.park.nodes(self.recommended.placed))
        return (layout, rows) if new_lcoe < unchanged_lcoe * (1 - LEAST_GAIN) else None

    def candidate(self, layout: np.ndarray, rows: Rows | None) -> dict[str, Any] | None:
        """As data, if the layout beats the recommended one in its own problem."""
        if not self.problem.park.holds(layout):
            return None
        found = self.problem.evaluate(layout)
        is_better = found.lcoe < self.recommended.lcoe and found.feasible
        return Candidate(found.lcoe, layout, rows).as_data() if is_better else None

    def _search(self, problem: Problem) -> tuple[np.ndarray, Rows | None]:
        if self.rows is not None:
            rows = best_rows(problem, self.lane_m, self.seed, self.rows)
            return rows.layout, rows
        start = self.recommended.placed
        fits = len(start) == problem.devices and problem.search_park.holds(start)
        return quick_search(problem, start if fits else None, self.seed), None
