"""The unfinished chunks of a sweep: what a worker had reached when its time slice ended."""

import io
import pickle
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Any

import wecfarm
from wecfarm.files import write_file
from wecfarm.runner.plan import Chunk, Combination

FOLDER = "checkpoints"
_NAME = re.compile(r"(.+)_(\d{6})-(\d{6})\.checkpoint")
_ARRAY_PARTS = ("_frombuffer", "_reconstruct", "ndarray", "dtype", "scalar")
_RECORD_MODULES = ("wecfarm.optimisers.", "wecfarm.papers.", "wecfarm.studies.")


@dataclass(frozen=True)
class Unfinished:
    """A worker's answer for a chunk that needs another slice. `done` counts executions, and parts of one."""

    checkpoint: bytes
    done: float


class CheckpointStore:
    def __init__(self, results_folder: Path) -> None:
        self.folder = results_folder / FOLDER

    def chunks(self, combinations: Iterable[Combination]) -> Iterator[Chunk]:
        """The chunks that were begun, each with its checkpoint."""
        by_name = {str(combination): combination for combination in combinations}
        for path in sorted(self.folder.glob("*.checkpoint")):
            name = _NAME.fullmatch(path.name)
            if name and name[1] in by_name and name[2] <= name[3]:
                yield Chunk(by_name[name[1]], range(int(name[2]), int(name[3]) + 1), path.read_bytes())

    def save(self, chunk: Chunk, checkpoint: bytes) -> None:
        self.folder.mkdir(exist_ok=True)
        write_file(self.folder / f"{chunk}.checkpoint", checkpoint)

    def drop(self, chunk: Chunk) -> None:
        (self.folder / f"{chunk}.checkpoint").unlink(missing_ok=True)

    def clear(self) -> None:
        for path in self.folder.glob("*.checkpoint"):
            path.unlink()
        with suppress(OSError):
            self.folder.rmdir()


def encode(rows: list[dict[str, Any]], state: Any) -> bytes:
    """A chunk's finished rows, and the state of the search that makes the next."""
    content = pickle.dumps((rows, state), protocol=5)
    return _seal(content) + content


def decode(checkpoint: bytes) -> tuple[list[dict[str, Any]], Any]:
    """With no checkpoint, a damaged one or another version's, the chunk starts anew."""
    seal, content = checkpoint[:4], checkpoint[4:]
    if seal == _seal(content):
        with suppress(pickle.UnpicklingError, AttributeError, ImportError):
            return _RecordsOnly(io.BytesIO(content)).load()
    return [], None


def _seal(content: bytes) -> bytes:
    return zlib.crc32(content, zlib.crc32(wecfarm.__version__.encode())).to_bytes(4)


class _RecordsOnly(pickle.Unpickler):
    """Results folders are passed on, so a checkpoint may name only arrays and the searches' own records."""

    def find_class(self, module: str, name: str) -> Any:
        if module.partition(".")[0] == "numpy" and name in _ARRAY_PARTS:
            return super().find_class(module, name)
        if module.startswith(_RECORD_MODULES) and name.isidentifier():
            record = super().find_class(module, name)
            is_record = isinstance(record, type) and (is_dataclass(record) or issubclass(record, tuple))
            if is_record and record.__module__ == module:
                return record
        raise pickle.UnpicklingError(f"{module}.{name} has no place in a checkpoint")
