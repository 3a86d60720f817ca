"""Map a function over items on the sweep's actors: proofs, cases of an analysis and figures."""

import logging
import pickle
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from logging.handlers import BufferingHandler
from typing import Any

import numpy as np

from wecfarm.errors import InputError, RunError
from wecfarm.runner.executor import present_actors, progress_of, run_tasks
from wecfarm.runner.job import one_thread
from wecfarm.tasks import Item, Shared, Tasks, Value

log = logging.getLogger(__name__)


class ParallelTasks(Tasks):
    def map(
        self, function: Callable[[Shared, Item], Value], shared: Shared, items: Sequence[Item], unit: str
    ) -> list[Value]:
        return parallel_map(function, shared, items, unit)


def parallel_map(
    function: Callable[[Shared, Item], Value], shared: Shared, items: Iterable[Item], unit: str
) -> list[Value]:
    """`function(shared, item)` for each item, in order, by `run_keyed`."""
    tasks = {f"Number {number} of the {unit}": item for number, item in enumerate(items, start=1)}
    values: dict[str, Value] = {}
    run_keyed(function, shared, tasks, unit, values.__setitem__)
    return [values[key] for key in tasks]


def run_keyed(
    function: Callable[[Shared, Item], Value],
    shared: Shared,
    items: Mapping[str, Item],
    unit: str,
    keep: Callable[[str, Value], None],
) -> None:
    """Hand each key and its `function(shared, item)` to `keep`, as they finish. Ray's dashboard shows the keys.

    It runs on the sweep's Ray actors while the sweep has them, and in this process otherwise. An actor works on its
    own copy of `shared`, so `function` must return all that it finds. Only arrays that are read-only already are not
    copied: the actors of a node share them. Warnings are logged here, and an InputError or RunError keeps its kind.

    `Study.prepare` may call this, but the actors belong to the sweep's own thread. From `prepare` the items are
    therefore computed in this process, while Ray starts and the executions run. From `find`, `write_layouts` and
    `sections` they go to the actors.
    """
    pool = present_actors()
    if not items:
        return
    if pool is None or len(items) == 1:
        with progress_of(len(items), unit) as advance:
            for key, item in items.items():
                keep(key, function(shared, item))
                advance(1)
        return

    def unpack(task: _Task, answer: bytes) -> None:
        value, error, warnings = pickle.loads(answer)
        for warning in warnings:
            log.warning("%s", warning)
        if error is not None:
            raise error
        keep(task.key, value)

    tasks = [_Task(key, _pickled(item)) for key, item in items.items()]
    run_tasks(_Mapping.of(function, shared), tasks, pool.runner, unit, unpack)


@dataclass(frozen=True)
class _Task:
    key: str
    item: bytes = field(compare=False)

    def __len__(self) -> int:
        return 1

    def __str__(self) -> str:
        return self.key


@dataclass(frozen=True, eq=False)
class _Mapping:
    function_and_shared: bytes
    read_only: list[np.ndarray]

    @staticmethod
    def of(function: Callable[[Any, Any], Any], shared: object) -> "_Mapping":
        read_only = []

        def is_copied(buffer: pickle.PickleBuffer) -> bool:
            if buffer.raw().readonly:
                read_only.append(np.frombuffer(buffer.raw(), np.uint8))
            return not buffer.raw().readonly

        return _Mapping(_pickled((function, shared), is_copied), read_only)

    @cached_property
    def _unpickled(self) -> tuple[Callable[[Any, Any], Any], Any]:
        return pickle.loads(self.function_and_shared, buffers=self.read_only)

    def warm_up(self) -> None:
        self._unpickled  # noqa: B018 (imports what the function needs)

    def run(self, task: _Task) -> bytes:
        function, shared = self._unpickled
        value, error, heard = None, None, BufferingHandler(capacity=10_000)
        heard.setLevel(logging.WARNING)
        logging.getLogger("wecfarm").addHandler(heard)
        try:
            with one_thread():
                value = function(shared, pickle.loads(task.item))
        except (InputError, RunError) as raised:
            error = raised
        finally:
            logging.getLogger("wecfarm").removeHandler(heard)
        return _pickled((value, error, [record.getMessage() for record in heard.buffer]))


def _pickled(value: object, is_copied: Callable[[pickle.PickleBuffer], bool] | None = None) -> bytes:
    """Ray's own transport would make every array read-only, and the kernels would compile again for that."""
    from ray import cloudpickle

    return cloudpickle.dumps(value, protocol=5, buffer_callback=is_copied)
