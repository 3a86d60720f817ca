"""Many fields on one grid, written one by one and read back by blocks of nodes."""

import tempfile
import threading
import weakref
from pathlib import Path
from typing import IO

import numpy as np

from wecfarm.errors import RunError
from wecfarm.files import cache_folder


class FieldStore:
    """Single precision, in a file. It is read and not mapped, which would count as the process's memory."""

    def __init__(self, fields: int, nodes: int, path: Path | None = None) -> None:
        """Without a `path`, the file has no name and ends with the store. A file that exists is only read."""
        self.fields, self.nodes = fields, nodes
        self._file: IO[bytes]
        if path is None:
            self._file = tempfile.TemporaryFile(dir=cache_folder())  # noqa: SIM115  closed with the store
        else:
            self._file = path.open("rb" if path.exists() else "w+b")
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def write(self, index: int, field: np.ndarray) -> None:
        try:
            with self._lock:
                self._file.seek(4 * index * self.nodes)
                self._file.write(np.ascontiguousarray(field, np.float32).data)
                self._file.flush()
        except OSError as error:
            raise RunError(
                f"The sea states' fields need {4e-6 * self.fields * self.nodes:,.0f} MB in {cache_folder()}: "
                f"{error.strerror}. Make room there, or set WECFARM_CACHE to another folder."
            ) from error

    def read(self, nodes: slice) -> np.ndarray:
        """Every field on these nodes, shape (fields, nodes)."""
        start, stop, _ = nodes.indices(self.nodes)
        block = np.empty((self.fields, stop - start), np.float32)
        with self._lock:
            for index, row in enumerate(block):
                self._file.seek(4 * (index * self.nodes + start))
                self._file.readinto(row.data)  # type: ignore[attr-defined]
        return block
