"""What Giassi et al. read from their parks in a line."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class LineFindings:
    """Of the longest line at the highest rating. Changes of the LCOE are against no interaction."""

    devices: int
    rated_kw: float
    facing_below_along_percent: float
    facing_change_percent: float
    along_change_percent: float
    ten_below_one_percent: float | None


def compare_lines(lines: pd.DataFrame) -> LineFindings:
    rated_kw = float(lines["rated_kw"].max())
    lcoe = lines[lines["rated_kw"] == rated_kw].pivot(index="devices", columns="line", values="lcoe")
    facing, along, alone = lcoe.iloc[-1][["facing", "along", "no_interaction"]]
    ten = 100 * (1 - lcoe["facing"][10] / lcoe["facing"][1]) if len(lcoe) >= 10 else None
    changes = 100 * (1 - facing / along), 100 * (facing / alone - 1), 100 * (along / alone - 1)
    return LineFindings(len(lcoe), rated_kw, *changes, ten)
