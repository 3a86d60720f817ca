"""The one way to run many tasks: on Ray, or one after another in this process."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from wecfarm.runner.tasks import Backlog, Work, failure, run_timed
from wecfarm.settings.running import Runner

if TYPE_CHECKING:
    from wecfarm.runner.actors import Pool

log = logging.getLogger(__name__)
LOG_INTERVAL_S = 10.0
QUIET_S = 1.0  # Work that ends sooner gets no line in a log.
_pool: ContextVar["Pool | None"] = ContextVar("pool", default=None)
_whole: ContextVar[tuple[str, Callable[[float], None]] | None] = ContextVar("whole", default=None)


@contextmanager
def kept_actors(runner: Runner) -> Iterator["Pool"]:
    """All tasks that this thread runs in the block share one pool of actors. Call this inside `ray_session`."""
    if (pool := _pool.get()) is not None:
        yield pool
        return
    from wecfarm.runner.actors import Pool

    with closing(Pool(runner)) as pool:
        token = _pool.set(pool)
        try:
            yield pool
        finally:
            _pool.reset(token)


def present_actors() -> "Pool | None":
    return _pool.get()


def run_tasks(
    work: Work, tasks: Sequence[Any] | Backlog, runner: Runner, unit: str, keep: Callable[[Any, Any], None]
) -> None:
    """Hand each result to `keep` as it arrives. With Ray, call this inside `ray_session`."""
    backlog = tasks if isinstance(tasks, Backlog) else Backlog(tasks)
    with ExitStack() as stack:
        if runner.kind == "ray":
            finished = stack.enter_context(kept_actors(runner)).run(work, backlog)
        else:
            finished = _one_by_one(work, backlog)
        stack.callback(finished.close)  # type: ignore[attr-defined]
        advance = stack.enter_context(progress_of(backlog.total, unit))
        for task, result, seconds in finished:
            keep(task, result)
            advance(backlog.finish(task, result, seconds))


def _one_by_one(work: Work, backlog: Backlog) -> Iterator[tuple[Any, Any, float]]:
    work.warm_up()
    while backlog:
        task = backlog.take(1)
        try:
            result, seconds = run_timed(work, task)
        except Exception as error:
            raise failure(task, error) from error
        yield task, result, seconds


@contextmanager
def one_progress(total: int, unit: str) -> Iterator[None]:
    """All runs of `unit` in the block advance one bar, and other runs show none."""
    with progress_of(total, unit) as advance:
        token = _whole.set((unit, advance))
        try:
            yield
        finally:
            _whole.reset(token)


@contextmanager
def progress_of(total: int, unit: str) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal; in a log file or from a background thread, a line every few seconds."""
    if (whole := _whole.get()) is not None:
        yield whole[1] if whole[0] == unit else lambda _: None
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (unit, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn(), "left")
    with progress.Progress(
        *columns,
        console=console,
        disable=not console.is_interactive or threading.current_thread() is not threading.main_thread(),
        redirect_stdout=False,
        speed_estimate_period=3600,  # One execution can take minutes.
    ) as bar:
        bar.add_task(unit, total=total)
        job, logged = bar.tasks[0], time.monotonic()

        def advance(count: float) -> None:
            nonlocal logged
            bar.advance(job.id, count)
            is_last = job.completed > total - 1e-6 and (job.elapsed or 0) > QUIET_S
            if bar.disable and (is_last or time.monotonic() - logged > LOG_INTERVAL_S):
                logged = time.monotonic()
                left = f", {job.time_remaining:.0f} s left" if job.time_remaining else ""
                log.info("%.10g/%d %s%s", round(job.completed, 2), total, unit, left)

        yield advance
