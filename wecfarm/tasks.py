"""How the model hands work to a runner: as tasks with keys. This one runs them in turn, and stores nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from wecfarm.errors import InputError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Infeasible:
    """The result of a case in which no park fits."""

    reason: str


class Tasks:
    """`unit` names the tasks in a progress bar and in Ray's dashboard. They start in order: put the longest first."""

    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Sequence[Item], unit: str
    ) -> list[Value]:
        """`function(shared, item)` for each item, in order. It is for steps that are too small to store."""
        return [function(shared, item) for item in items]

    def solve(
        self, function: Callable[[Shared, Item], Any], shared: Shared, cases: Mapping[str, Item], unit: str
    ) -> dict[str, Any]:
        """`function(shared, case)` under each key: plain data as JSON holds it, or else `Infeasible`."""
        return {key: attempt(function, shared, case) for key, case in cases.items()}

    def once(self, key: str, function: Callable[[], Any]) -> Any:
        """As `solve`, for one task that runs here, and may hand its own steps to `map`."""
        return function()


IN_TURN = Tasks()


def attempt(function: Callable[[Shared, Item], Value], shared: Shared, case: Item) -> Value | Infeasible:
    """The user's inputs were checked before any case is made, so what refuses one is the case's own change."""
    try:
        return function(shared, case)
    except InputError as error:
        return Infeasible(str(error))
