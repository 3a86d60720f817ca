"""How two layouts differ, in their LCOE and their place."""

from dataclasses import dataclass

import numpy as np

from wecfarm.problem.evaluation import Evaluation


def percent_change(before: float | None, after: float | None) -> float | None:
    return 100 * (after / before - 1) if before and after is not None else None


@dataclass(frozen=True)
class Change:
    """The change of the LCOE, and of the park's centre."""

    lcoe_change_percent: float | None
    shift_east_m: float
    shift_north_m: float
    shift_m: float


def compare_layouts(before: Evaluation, after: Evaluation) -> Change:
    east, north = (after.layout.mean(axis=0) - before.layout.mean(axis=0)).tolist()
    return Change(percent_change(before.lcoe, after.lcoe), east, north, float(np.hypot(east, north)))
