"""Whole commands against pymoo, two workers against one, and the driver's own share.

`python -m benchmarks.sweeps` takes 7 to 18 minutes. Name `sweep`, `driver` or `workers` to run only those parts.
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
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
from wecfarm.runner.plan import Chunk

LARGE = 1000  # executions of each of the 48 combinations
TURNS = 5
TARGET = 5  # executions of pymoo that the whole default sweep may take


def default_sweep(folder: Path) -> None:
    """It takes turns with pymoo, since a shared machine's speed drifts."""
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
    verdict = "met" if seconds <= TARGET * median(peers) else "missed"
    print(f"The target of {TARGET} executions of pymoo is {verdict}.")
    for arguments in (["--help"], ["sweep", "seed=-1"]):
        command = [sys.executable, "-m", "wecfarm", *arguments]
        print(arguments, f"{timed(lambda: subprocess.run(command, capture_output=True))[0]:.2f} s")


def two_workers(folder: Path) -> None:
    """Three sweeps on two workers take turns with two on one."""
    keys = "sweep", SANTANDER, f"executions={LARGE}"
    sweeps = [run_wecfarm(folder, *keys, f"runner.workers={count}") for count in (2, 1, 2, 1, 2)]
    two, one = ([round(sweep.seconds, 1) for sweep in sweeps[first::2]] for first in (0, 1))
    print(
        f"48,000 executions, the whole command: one worker {one} s, two {two} s, "
        f"{mean(one) / mean(two):.2f} times as fast; driver {max(sweep.driver_mb for sweep in sweeps):.0f} MB"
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


def replay_of(content: bytes) -> Replay:
    table = pq.read_table(pa.BufferReader(content))
    return Replay({size: parquet_bytes(table.slice(0, size)) for size in range(25, LARGE + 1, 25)})


def driver_alone(folder: Path) -> None:
    """Its processor time is that of all its threads, once the actors are up."""
    main = study(SANTANDER, "runner.dashboard=false", "runner.workers=2")
    job, runner, combinations = Job(main.search(), 0, slice_s=3600), main.config.runner, main.combinations
    job.warm_up()
    worker_s, content = timed(job.run, Chunk(combinations[len(combinations) // 2], range(LARGE)))
    AtTheRealPace.execution_s, replay = worker_s / LARGE, replay_of(content)
    with ray_session(runner, job), kept_actors(runner):
        run_tasks(replay, [Chunk(each, range(25)) for each in combinations], runner, "", lambda *_: None)
        for executions in (LARGE, 10 * LARGE):
            results = Path(tempfile.mkdtemp(dir=folder))
            (results / FOLDER).mkdir()
            chunks = AtTheRealPace(ChunkStore(results), combinations, executions, 25, True)
            processor = time.process_time()
            wall_s, _ = timed(run_tasks, replay, chunks, runner, "executions", chunks.keep)
            driver_s = (time.process_time() - processor) / chunks.total
            print(
                f"replaying {chunks.total:,} executions: the driver spends {1e6 * driver_s:.1f} us on one "
                f"({1e6 * wall_s / chunks.total:.1f} us of wall time) and a worker {1e3 * worker_s / LARGE:.1f} ms, "
                f"so it feeds {worker_s / LARGE / driver_s:.0f} workers"
            )


PARTS = {"sweep": default_sweep, "driver": driver_alone, "workers": two_workers}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        raise SystemExit(f"{', '.join(unknown)}: not a part. Give none, or some of {', '.join(PARTS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        run_wecfarm(scratch, "sweep", SANTANDER, "executions=1")  # fills the caches and makes the store
        for name in sys.argv[1:] or PARTS:
            PARTS[name](Path(scratch))
