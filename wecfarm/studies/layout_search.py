"""The executions of every study that looks for the lowest LCOE."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wecfarm.optimisers.base import Optimiser
from wecfarm.optimisers.execution import execute
from wecfarm.problem.problem import Problem
from wecfarm.runner.plan import Combination


@dataclass(frozen=True, eq=False)
class LayoutSearch:
    name: str
    problems: dict[str, Problem]
    optimisers: dict[Combination, Optimiser]

    def warm_up(self) -> None:
        combination, optimiser = next(iter(self.optimisers.items()))
        optimiser.warm_up(self.problems[combination.scenario])

    def agrees_with(self, row: dict[str, Any]) -> bool:
        """Whether a stored execution's layout has the same LCOE now."""
        lcoe = self.problems[row["scenario"]].evaluate(np.column_stack([row["x"], row["y"]])).lcoe
        return bool(np.isclose(lcoe, row["lcoe"], rtol=1e-6, atol=0))

    def execute(self, combination: Combination, index: int, seed: int) -> dict[str, Any]:
        trace, last = execute(self.optimisers[combination], self.problems[combination.scenario], seed)
        first = last.placed if trace.first is None else np.asarray(trace.first, dtype=float)
        row: dict[str, Any] = {
            "lcoe": last.lcoe,
            "aep_mwh": last.aep_mwh,
            "x": last.placed[:, 0],
            "y": last.placed[:, 1],
        }
        row |= {"first_x": first[:, 0], "first_y": first[:, 1]}
        for name in ("lcoe", "aep_mwh"):
            curve = getattr(trace, name)
            row[f"{name}_curve"] = np.array(
                row[name] if curve is None or not len(curve) else curve, np.float32, ndmin=1
            )
        return row
