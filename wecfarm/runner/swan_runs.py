"""Run the user's SWAN on a folder of decks. Workers need the executable, but no shared disk."""

import io
import logging
import os
import shutil
import subprocess
import tempfile
import zipfile
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from wecfarm.errors import InputError
from wecfarm.files import write_file
from wecfarm.io.swan.convergence import end_of_print
from wecfarm.io.swan.writing import BOTTOM, DECK, SPECTRA
from wecfarm.runner.cluster import check_runner, cluster_address, ray_session
from wecfarm.runner.executor import run_tasks
from wecfarm.settings.running import Runner

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class State:
    name: str

    def __len__(self) -> int:
        return 1

    def __str__(self) -> str:
        return f"SWAN {self.name}"


@dataclass(frozen=True, eq=False)
class SwanWork:
    executable: str
    files: dict[str, str]

    def warm_up(self) -> None:
        if shutil.which(self.executable) is None:
            raise FileNotFoundError(f"this node has no {self.executable}")

    def run(self, state: State) -> bytes:
        """The output and the PRINT file, zipped. SWAN reads the file INPUT, and may end with code 0 after an error."""
        with tempfile.TemporaryDirectory(prefix="wecfarm-swan-") as scratch:
            folder = Path(scratch)
            (folder / BOTTOM).write_text(self.files[BOTTOM])
            (folder / "INPUT").write_text(self.files[state.name + DECK])
            if state.name + SPECTRA in self.files:
                (folder / (state.name + SPECTRA)).write_text(self.files[state.name + SPECTRA])
            ended = subprocess.run([self.executable], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True)
            output = folder / f"{state.name}.mat"
            if ended.returncode == 0 and output.exists() and output.stat().st_size:
                archive = io.BytesIO()
                with zipfile.ZipFile(archive, "w") as kept:
                    for printed in sorted(folder.glob("PRINT*"))[:1]:
                        kept.writestr(f"{state.name}.prt", end_of_print(printed))
                    kept.writestr(output.name, output.read_bytes())  # last, since it marks the state as done
                return archive.getvalue()
            said = b" ".join(
                [*(path.read_bytes() for path in folder.glob("Errfile*")), ended.stderr, ended.stdout[-200:]]
            )
            raise RuntimeError(
                f"exit code {ended.returncode}, no {output.name}: {' '.join(said.decode(errors='replace').split())}"
            )


def find_executable(executable: str, runner: Runner) -> str:
    check_runner(runner)
    if Path(executable).name.lower().startswith("swanrun"):
        raise InputError(
            f"swan.executable={executable}: swanrun is a script that needs a deck's name, and starts swan.exe on it. "
            "wecfarm does that itself: give the path of swan.exe, which is usually in the same folder."
        )
    if (program := shutil.which(os.path.expanduser(executable))) is not None:  # noqa: PTH111  Path would drop "./"
        return str(Path(program).absolute())
    if cluster_address(runner) is None:
        raise InputError(f"swan.executable={executable}: no such program. Give the path of swan.exe.")
    return executable


def run_swan(executable: str, files: dict[str, str], folder: Path, runner: Runner) -> None:
    """Run every deck whose output the folder lacks."""
    decks = [folder / name for name in files if name.endswith(DECK)]
    states = [State(deck.stem) for deck in decks if not deck.with_suffix(".mat").exists()]
    log.info("%d of %d sea states are to be run by SWAN.", len(states), len(decks))

    def keep(state: State, archive: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(archive)) as kept:
            for name in kept.namelist():
                write_file(folder / name, kept.read(name))

    if states:
        with ray_session(runner) if runner.kind == "ray" else nullcontext():
            run_tasks(SwanWork(executable, files), states, runner, "sea states", keep)
