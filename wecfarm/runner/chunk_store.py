"""The finished chunks of a sweep: a Parquet file each, with its checksum in its name."""

import logging
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wecfarm.files import write_file
from wecfarm.runner.plan import Chunk, Combination

log = logging.getLogger(__name__)
FOLDER = "curves"
CURVE = "_curve"
_NAME = re.compile(r"(.+)_(\d{6})-(\d{6})_([0-9a-f]{8})\.parquet")


class ChunkStore:
    """Opening checks every file. A damaged one counts as missing."""

    def __init__(self, results_folder: Path) -> None:
        self.folder = results_folder / FOLDER
        self.damaged: list[Path] = []
        self._paths: dict[str, list[Path]] = defaultdict(list)
        self._done: dict[str, set[int]] = defaultdict(set)
        for path in sorted(self.folder.glob("*.parquet")):
            if (name := _NAME.fullmatch(path.name)) is None:
                continue
            executions = range(int(name[2]), int(name[3]) + 1)
            if _checksum(path.read_bytes()) != name[4] or not self._done[name[1]].isdisjoint(executions):
                self.damaged.append(path)
            else:
                self._note(name[1], executions, path)

    def discard_damaged(self) -> None:
        for path in self.damaged:
            log.warning("%s is damaged; its executions are computed again.", path)
            path.unlink()
        self.damaged = []

    def done(self, combination: Combination) -> set[int]:
        return self._done[str(combination)]

    def add(self, chunk: Chunk, content: bytes) -> None:
        path = self.folder / f"{chunk}_{_checksum(content)}.parquet"
        write_file(path, content)
        self._note(str(chunk.combination), chunk.executions, path)

    def read(self, combinations: Iterable[Combination], executions: int, curves: bool) -> pa.Table:
        """The first `executions` of each combination, in order, with or without their curves."""
        tables = []
        for path in (path for combination in combinations for path in sorted(self._paths[str(combination)])):
            with pq.ParquetFile(path) as file:
                columns = [name for name in file.schema_arrow.names if curves or not name.endswith(CURVE)]
                tables.append(file.read(columns, use_threads=False))
        table = pa.concat_tables(tables)
        wanted = pc.less(table["execution"], executions)
        return table if pc.all(wanted).as_py() else table.filter(wanted)  # Filtering copies every curve.

    def _note(self, combination: str, executions: range, path: Path) -> None:
        self._paths[combination].append(path)
        self._done[combination].update(executions)


def _checksum(content: bytes) -> str:
    return f"{zlib.crc32(content):08x}"
