"""The parts that a caller of `wecfarm.sweep` brings along."""

import inspect
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from wecfarm.cost.terms import CostTerm, LinearCost, NodeCost
from wecfarm.energy.losses import Availability
from wecfarm.energy.matrix_model import PowerMatrix
from wecfarm.energy.model import EnergyModel, model_and_losses
from wecfarm.optimisers.base import Optimiser

INPUT = "the parts of your own"
# Folders of release 0.2.0 know these classes without these fields, so they count only where they are set.
_OPTIONAL = {LinearCost | NodeCost: ("category", "contingency"), PowerMatrix: ("_matrix",)}


@dataclass(frozen=True, eq=False)
class OwnParts:
    costs: Sequence[CostTerm] = ()
    energy: EnergyModel | None = None
    optimiser: Optimiser | None = None

    def __bool__(self) -> bool:
        return bool(self._all())

    def inputs(self) -> dict[str, list[Any]]:
        """What tells these parts from others, so that a results folder is never resumed with those."""
        return {INPUT: [np.frombuffer(_fingerprint(self._all(), depth=5), np.uint8)]} if self else {}

    def modules(self) -> set[str]:
        """The user's own modules that define them, which a worker may be unable to import."""
        names = {kind.__module__ for part in self._all() for kind in type(part).__mro__}
        files = {name: getattr(sys.modules.get(name), "__file__", None) or "-packages" for name in names}
        theirs = {"wecfarm", *sys.stdlib_module_names}
        return {
            name for name, file in files.items() if "-packages" not in file and name.partition(".")[0] not in theirs
        }

    def _all(self) -> list[Any]:
        return [part for part in (*self.costs, *model_and_losses(self.energy), self.optimiser) if part is not None]


def _fingerprint(value: Any, depth: int) -> bytes:
    """Of a part's data, and of the source of its class where that is the user's and can be read."""
    if isinstance(value, str | int | float | np.generic | None):
        return repr(value).encode()
    if hasattr(value, "__array__") and np.asarray(value).dtype != object:
        return np.asarray(value).tobytes()
    if isinstance(value, list | tuple | dict):
        return b",".join(_fingerprint(item, depth) for item in (value.items() if isinstance(value, dict) else value))
    kind = type(value)
    if depth == 0:
        return kind.__name__.encode()
    if is_dataclass(value):
        state = {field.name: getattr(value, field.name) for field in fields(value)}
        for classes, names in _OPTIONAL.items():
            if isinstance(value, classes):
                state = {name: item for name, item in state.items() if name not in names or item is not None}
    else:
        state = {name: item for name, item in getattr(value, "__dict__", {}).items() if not name.startswith("_")}
    source = ""
    if not kind.__module__.startswith("wecfarm.") and isinstance(
        value, CostTerm | EnergyModel | Availability | Optimiser
    ):
        with suppress(OSError, TypeError):  # as in a notebook
            source = inspect.getsource(kind)
    return _fingerprint([kind.__name__, source, state], depth - 1)
