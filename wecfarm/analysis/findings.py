"""What a study finds, for the report and for the results folder."""

from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Findings(Generic[Result]):
    """`summary` is `result` as summary.json holds it. `ranking` and each of `tables` are stored as NAME.csv."""

    result: Result
    summary: dict[str, Any]
    ranking: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    warnings: list[str] = field(default_factory=list)
