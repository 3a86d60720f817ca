"""Tasks that run on the sweep's actors, are stored by their key as each one ends, and are skipped on resume."""

import hashlib
import json
import logging
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

import wecfarm
from wecfarm.files import write_file
from wecfarm.runner.parallel import ParallelTasks, run_keyed
from wecfarm.tasks import Infeasible, Item, Shared, attempt

log = logging.getLogger(__name__)
FOLDER = "tasks"


class StoredTasks(ParallelTasks):
    """`basis` holds what the results rest on besides their keys and the folder's own inputs and settings.

    A result that was stored on another basis, or by other code, or that is damaged, is computed again.
    """

    def __init__(self, results_folder: Path | None, basis: bytes = b"") -> None:
        self.folder = None if results_folder is None else results_folder / FOLDER
        self.basis = basis
        self._known: dict[str, str] = {}  # as JSON

    def solve(
        self, function: Callable[[Shared, Item], Any], shared: Shared, cases: Mapping[str, Item], unit: str
    ) -> dict[str, Any]:
        due = {key: case for key, case in cases.items() if not self.has(key)}
        if 0 < len(due) < len(cases):
            log.info("%d of %d %s are done already.", len(cases) - len(due), len(cases), unit)
        run_keyed(partial(attempt, function), shared, due, unit, self._store)
        return {key: self.result(key) for key in cases}

    def once(self, key: str, function: Callable[[], Any]) -> Any:
        if not self.has(key):
            self._store(key, function())
        return self.result(key)

    def has(self, key: str) -> bool:
        """Whether its result is known."""
        if key not in self._known and self.folder is not None:
            try:
                content = dict(json.loads(self._path(key).read_bytes()))
            except (OSError, ValueError, TypeError, RecursionError):
                return False
            checksum = content.pop("checksum", None)
            if checksum == self._checksum(key, json.dumps(content)):
                self._known[key] = json.dumps(content)
        return key in self._known

    def result(self, key: str) -> Any:
        stored = json.loads(self._known[key])
        return Infeasible(stored["infeasible"]) if "infeasible" in stored else stored["result"]

    def _store(self, key: str, result: Any) -> None:
        content = {"infeasible": result.reason} if isinstance(result, Infeasible) else {"result": result}
        self._known[key] = json.dumps(content)
        if self.folder is not None:
            self.folder.mkdir(exist_ok=True)
            write_file(self._path(key), json.dumps(content | {"checksum": self._checksum(key, self._known[key])}))

    def _path(self, key: str) -> Path:
        assert self.folder is not None
        return self.folder / f"{quote(key, safe='+')}.json"

    def _checksum(self, key: str, text: str) -> str:
        return hashlib.sha256(_source_digest() + self.basis + f"{key} {text}".encode()).hexdigest()[:16]


@cache
def _source_digest() -> bytes:
    sources = sorted(Path(wecfarm.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
