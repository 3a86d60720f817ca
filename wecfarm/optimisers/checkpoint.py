"""How a long search stops between two generations, and resumes later, perhaps elsewhere, to the same result.

A search gets its state from `resumed`, and offers it to `may_pause` after each generation. Outside a `time_slice`
neither has any effect.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

State = TypeVar("State")
_slice: ContextVar[tuple[float, Any]] = ContextVar("slice", default=(float("inf"), None))


class Pause(Exception):
    """`state` is all that the search needs to resume, and `share` is how much of it is done."""

    def __init__(self, state: Any, share: float) -> None:
        self.state, self.share = state, share


@contextmanager
def time_slice(seconds: float = float("inf"), state: Any = None) -> Iterator[None]:
    """The one search in the block resumes from `state`, and raises `Pause` after `seconds`."""
    token = _slice.set((time.monotonic() + seconds, state))
    try:
        yield
    finally:
        _slice.reset(token)


def resumed(fresh: State) -> State:
    _, state = _slice.get()
    return fresh if state is None else state


def may_pause(state: Any, done: int, generations: int) -> None:
    deadline, _ = _slice.get()
    if done < generations and time.monotonic() >= deadline:
        raise Pause(state, done / generations)
