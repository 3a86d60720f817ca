"""What the benchmarks share. Run each from the project's root, as in: python -m benchmarks.searches"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from wecfarm.config.compose import load_config, study_schema
from wecfarm.studies.base import open_study

DATA = Path(os.environ.get("WECFARM_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
SANTANDER = f"site.path={DATA / 'santander' / 'site.nc'}"


def study(*overrides: str) -> Any:
    return open_study(load_config(study_schema(overrides), overrides))


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


@dataclass
class Measured:
    seconds: float
    driver_mb: float
    largest_mb: float
    driver_cpu_s: float
    cpu_s: float


def run_wecfarm(folder: str | Path, *arguments: str, source: Path | None = None) -> Measured:
    """The command's wall time; and the peak resident memory and processor time of its own process and of all.

    They are read twice a second, since Ray's processes do not end as the command's children. `source` is another
    checkout to run.
    """
    start, driver_mb, largest_mb, cpu_s = time.perf_counter(), 0.0, 0.0, {}
    environment = dict(os.environ) | ({} if source is None else {"PYTHONPATH": str(source)})
    command, quiet = [sys.executable, "-m", "wecfarm", *arguments], subprocess.DEVNULL
    process = psutil.Popen(command, cwd=folder, env=environment, stdout=quiet, stderr=quiet)
    while True:
        with suppress(psutil.TimeoutExpired):
            if process.wait(0.5):
                raise SystemExit(f"wecfarm {' '.join(arguments)} failed")
            return Measured(time.perf_counter() - start, driver_mb, largest_mb, cpu_s[process], sum(cpu_s.values()))
        with suppress(psutil.Error):
            driver_mb = max(driver_mb, process.memory_info().rss / 1e6)
            for each in (process, *process.children(recursive=True)):
                with suppress(psutil.Error):
                    largest_mb = max(largest_mb, each.memory_info().rss / 1e6)
                    cpu_s[each] = sum(each.cpu_times()[:2])
