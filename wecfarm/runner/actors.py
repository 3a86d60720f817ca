"""Run tasks on a pool of Ray actors that follows the cluster as nodes join and die."""

import gc
import logging
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import ray

from wecfarm.errors import RunError, first_line
from wecfarm.runner.tasks import Backlog, Work, failure, run_timed
from wecfarm.settings.running import Runner
from wecfarm.waves.threads import use_one_thread

log = logging.getLogger(__name__)
# Two tasks for each actor: one runs while the other travels. This also bounds the results in memory.
IN_FLIGHT = 2
ATTEMPTS = 3
DEATHS = 5
SURVEY_INTERVAL_S = 1.0


@ray.remote(num_cpus=1)
class Worker:
    def __init__(self, name: str) -> None:
        self.name = name
        gc.set_threshold(50_000, 50)  # as in the driver: most of an actor's start is imports
        use_one_thread()

    def __repr__(self) -> str:
        return self.name

    def load(self, work: Work) -> None:
        self.work = work
        work.warm_up()

    def run(self, task: Any) -> tuple[Any, float]:
        return run_timed(self.work, task)

    def import_module(self, name: str) -> None:
        import_module(name)


@dataclass(eq=False)
class _Actor:
    handle: Any
    name: str
    ready: bool = False
    calls: dict[Any, Any] = field(default_factory=dict)  # reference -> task, oldest first; None for `load`


class Pool:
    """Its actors stay from one `run` to the next, with what they have imported, until `close`."""

    def __init__(self, runner: Runner) -> None:
        self.runner, self.label = runner, uuid.uuid4().hex[:8]
        self.actors: list[_Actor] = []
        self.started, self.cpus = 0, -1

    def close(self) -> None:
        while self.actors:
            ray.kill(self.actors.pop().handle)

    def import_ahead(self, module: str) -> None:
        """Have idle actors import what their next work needs. Returns at once."""
        for actor in self.actors:
            actor.handle.import_module.remote(module)

    def run(self, work: Work, backlog: Backlog) -> Iterator[tuple[Any, Any, float]]:
        """Each task, its result and the seconds that it took, as they finish."""
        self.waiting, self.shared = backlog, ray.put(work)
        self.errors: Counter[Any] = Counter()
        self.deaths: Counter[Any] = Counter()
        self.surveyed, self.idle_since, self.warned_of_wait = -SURVEY_INTERVAL_S, time.monotonic(), False
        for actor in self.actors:
            self._load(actor)
        try:
            while self.waiting or any(actor.ready and actor.calls for actor in self.actors):
                if time.monotonic() - self.surveyed >= SURVEY_INTERVAL_S:
                    self._survey()
                self._dispatch()
                # An actor answers in order, so only its oldest call can be the next to end.
                oldest = {next(iter(actor.calls)): actor for actor in self.actors if actor.calls}
                if not oldest:
                    time.sleep(0.1)
                    continue
                ray.wait(list(oldest), timeout=0.5)
                for reference in ray.wait(list(oldest), num_returns=len(oldest), timeout=0)[0]:
                    yield from self._collect(oldest[reference], reference)
        except BaseException:
            self.close()
            raise

    def _load(self, actor: _Actor) -> None:
        actor.ready, actor.calls = False, {actor.handle.load.options(name="load").remote(self.shared): None}

    def _survey(self) -> None:
        """Start actors for the CPUs that the cluster has now, and say so if it has too few."""
        now, asked = time.monotonic(), self.runner.workers
        self.surveyed, cpus = now, int(ray.cluster_resources().get("CPU", 0))
        if cpus != self.cpus and asked and asked > cpus:
            log.warning(
                "runner.workers=%d, but the cluster has %d CPUs: continuing with those, and any that join.", asked, cpus
            )
        self.cpus = cpus
        # An actor without a CPU waits, which is what tells an autoscaler to add nodes.
        busy = sum(actor.ready and bool(actor.calls) for actor in self.actors)
        while len(self.actors) < min(asked or max(cpus, 1), len(self.waiting) + busy):
            self.started += 1
            name = f"wecfarm-worker-{self.started}"
            handle = Worker.options(name=f"{name}-{self.label}").remote(name)  # type: ignore[attr-defined]
            self.actors.append(_Actor(handle, name))
            self._load(self.actors[-1])
        if any(actor.ready for actor in self.actors):
            self.idle_since, self.warned_of_wait = now, False
        elif now - self.idle_since > self.runner.wait_s:
            raise RunError(
                f"No worker started within runner.wait_s={self.runner.wait_s:g} s: the cluster has {cpus} CPUs, "
                "and they may be busy. Add nodes or wait longer."
            )
        elif not self.warned_of_wait and (cpus == 0 or now - self.idle_since > 20):
            cause = f"its {cpus} CPUs are busy, or compiling for a first run" if cpus else "it has no CPUs"
            log.warning("Waiting up to %g s for the cluster: %s.", self.runner.wait_s, cause)
            self.warned_of_wait = True

    def _dispatch(self) -> None:
        for depth in range(IN_FLIGHT):
            for actor in self.actors:
                # The last tasks go to whichever actor is free first, and do not queue behind a long one.
                if actor.ready and len(actor.calls) <= depth and len(self.waiting) > depth * len(self.actors):
                    task = self.waiting.take(len(self.actors))
                    actor.calls[actor.handle.run.options(name=str(task)).remote(task)] = task

    def _collect(self, actor: _Actor, reference: Any) -> Iterator[tuple[Any, Any, float]]:
        task = actor.calls.pop(reference)
        try:
            result = ray.get(reference)
        except ray.exceptions.RayTaskError as error:
            self.errors[task] += 1
            if task is None or self.errors[task] >= ATTEMPTS:
                raise failure(task or "Starting a worker", error.cause) from error
            self.waiting.put_back(task)
        except ray.exceptions.RayError as error:
            self._handle_death(actor, task, error)
        else:
            actor.ready = True
            del self.deaths[task], self.errors[task]  # A long chunk comes back many times.
            if task is not None:
                yield task, *result

    def _handle_death(self, actor: _Actor, task: Any, error: Exception) -> None:
        """Only the task that was running is blamed for a death; it and those behind it run again."""
        self.actors.remove(actor)
        ray.kill(actor.handle)
        self.deaths[task] += 1
        if self.deaths[task] >= DEATHS + (len(self.actors) if task is None else 0):
            cause = " ".join(str(error).split())[:600]
            raise RunError(f"{task or 'Starting a worker'} killed {self.deaths[task]} workers: {cause}") from error
        lost = [lost for lost in (task, *actor.calls.values()) if lost is not None]
        for again in lost:
            self.waiting.put_back(again)
        log.warning("%s was lost (%s); %d tasks run again.", actor.name, first_line(error), len(lost))
