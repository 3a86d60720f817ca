"""Whole commands against pymoo, two workers against one, and the driver's own share.

`python -m benchmarks.sweeps` takes about two minutes. With `whole`, the two sweeps of 48,000 executions run in full,
which takes some five minutes more. With `driver`, only the driver is measured.
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.common import SANTANDER, run_wecfarm, study, timed
from benchmarks.peers import Objective, pymoo_ga
from wecfarm.runner.chunk_store import FOLDER, ChunkStore
from wecfarm.runner.chunking import MissingChunks
from wecfarm.runner.cluster import ray_session
from wecfarm.runner.executor import kept_actors, run_tasks
from wecfarm.runner.job import Job, parquet_bytes
from wecfarm.runner.plan import Chunk, Combination

LARGE = 1000  # executions of each of the 48 combinations
TURNS = 5


def default_sweep(folder: Path) -> float:
    """Returns its median seconds. It takes turns with pymoo, since a shared machine's speed drifts."""
    run_wecfarm(folder, "sweep", SANTANDER, "executions=1")  # fills the caches and makes the store
    objective = Objective(study(SANTANDER).setup.problems["cable_depth"])

    def peer(seed: int) -> float:
        return timed(pymoo_ga, objective, 0.05, 0.7, 100, 1000, seed)[0]

    peers, sweeps = [peer(0)], []
    for turn in range(TURNS):
        sweeps.append(run_wecfarm(folder, "sweep", SANTANDER))
        peers += [peer(2 * turn + 1), peer(2 * turn + 2)]
    times = [sweep.seconds for sweep in sweeps]
    seconds = median(times)
    print(
        f"4800 executions with Ray, MLflow and the report: {seconds:.1f} s ({min(times):.1f} to {max(times):.1f}), or "
        f"{seconds / median(peers):.2f} executions of pymoo at {median(peers):.1f} s ({min(peers):.1f} to "
        f"{max(peers):.1f}); driver {max(sweep.driver_mb for sweep in sweeps):.0f} MB"
    )
    for arguments in (["--help"], ["sweep", "seed=-1"]):
        command = [sys.executable, "-m", "wecfarm", *arguments]
        print(arguments, f"{timed(lambda: subprocess.run(command, capture_output=True))[0]:.2f} s")
    return seconds


def two_workers_in_full(folder: Path) -> None:
    one, two = (
        run_wecfarm(folder, "sweep", SANTANDER, f"executions={LARGE}", f"runner.workers={count}") for count in (1, 2)
    )
    print(
        f"48,000 executions, the whole command: one worker {one.seconds:.0f} s, two {two.seconds:.0f} s, "
        f"{one.seconds / two.seconds:.2f} times as fast; driver {two.driver_mb:.0f} MB"
    )


@dataclass(frozen=True)
class Replay:
    """Workers that answer at once, with the bytes of a finished chunk of the size that was asked for."""

    by_size: dict[int, bytes]

    def warm_up(self) -> None:
        pass

    def run(self, chunk: Chunk) -> bytes:
        return self.by_size[len(chunk)]


class AtTheRealPace(MissingChunks):
    """Sizes its chunks as if each execution had taken a real worker's time."""

    execution_s = 0.0

    def finish(self, task: Chunk, result: Any, seconds: float) -> float:
        return super().finish(task, result, self.execution_s * len(task))


def missing(folder: Path, combinations: list[Combination], executions: int, kind: Any = MissingChunks) -> Any:
    results = Path(tempfile.mkdtemp(dir=folder))
    (results / FOLDER).mkdir()
    return kind(ChunkStore(results), combinations, executions, 25, True)


def replay_of(content: bytes) -> Replay:
    table = pq.read_table(pa.BufferReader(content))
    return Replay({size: parquet_bytes(table.slice(0, size)) for size in range(25, LARGE + 1, 25)})


def workers_and_driver(folder: Path, sweep_s: float | None) -> None:
    main = study(SANTANDER, "runner.dashboard=false")
    job, runner, combinations = Job(main.search(), 0, slice_s=3600), main.config.runner, main.combinations
    job.warm_up()
    worker_s, content = timed(job.run, Chunk(combinations[len(combinations) // 2], range(LARGE)))
    AtTheRealPace.execution_s, replay = worker_s / LARGE, replay_of(content)

    def run(work: Any, chunks: Any, workers: int) -> tuple[float, float]:
        """The wall time, and the processor time of all the driver's threads, once the actors are up."""
        with kept_actors(replace(runner, workers=workers)):
            run_tasks(job, [Chunk(each, range(25)) for each in combinations[::2]], runner, "", lambda *_: None)
            wall, processor = time.perf_counter(), time.process_time()
            run_tasks(work, chunks, runner, "executions", chunks.keep)
            return time.perf_counter() - wall, time.process_time() - processor

    with ray_session(runner, job):
        for executions in (LARGE, 10 * LARGE):
            chunks = missing(folder, combinations, executions, AtTheRealPace)
            wall_us, driver_us = (1e6 * seconds / chunks.total for seconds in run(replay, chunks, 2))
            print(
                f"replaying {chunks.total:,} executions: the driver spends {driver_us:.1f} us on one ({wall_us:.1f} us "
                f"of wall time) and a worker {1e3 * worker_s / LARGE:.1f} ms, "
                f"so it feeds {1e6 * worker_s / LARGE / driver_us:.0f} workers"
            )
        if sweep_s is not None:
            one, two = (run(job, missing(folder, combinations, LARGE // 10), count)[0] for count in (1, 2))
            rest = sweep_s - two
            print(
                f"4800 executions on running actors: one worker {one:.1f} s, two {two:.1f} s, {one / two:.2f} times as "
                f"fast; with the other {rest:.1f} s of a sweep, an estimate for 48,000 is "
                f"{(10 * one + rest) / (10 * two + rest):.2f}"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        parts = sys.argv[1:]
        workers_and_driver(Path(scratch), None if "driver" in parts else default_sweep(Path(scratch)))
        if "whole" in parts:
            two_workers_in_full(Path(scratch))
