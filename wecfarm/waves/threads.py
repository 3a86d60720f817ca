"""Work on several cores whose results are too large to pile up."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
_most_threads = min(os.cpu_count() or 1, 4)


def use_one_thread() -> None:
    """For a process that has one core of a machine to itself. The results are the same."""
    global _most_threads
    _most_threads = 1


def in_order(work: Callable[[Item], Result], items: Iterable[Item], threads: int | None = None) -> Iterator[Result]:
    """On `threads` at most. Few items are under way at a time, so an interrupt does not wait for them all."""
    threads = min(threads or _most_threads, _most_threads)
    if threads == 1:  # A thread would only keep more memory.
        yield from map(work, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
