"""Finding input files, and writing output files whole or not at all."""

import glob
import json
import os
import re
import sys
import tempfile
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wecfarm.errors import InputError, first_line

if TYPE_CHECKING:
    from pandas import DataFrame

PARTIAL = ".partial"
_FORMULA = re.compile(r"(?![-+][\d.]+([eE][-+]?\d+)?$)\s*[-+=@]")
_SLIPS = (AssertionError, AttributeError, LookupError, TypeError, ZeroDivisionError)


def existing_file(path: str | Path) -> Path:
    """`path` as a readable file with something in it."""
    path = Path(path).expanduser()
    try:
        with path.open("rb") as stream:
            empty = not stream.read(1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path; it is relative to {Path.cwd()}.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Name a readable file.") from None
    if empty:
        raise InputError(f"{path}: the file is empty. Download or save it again.")
    return path


def existing_files(patterns: Iterable[str]) -> list[Path]:
    """The files that `patterns` name, each a path or a wildcard, in order and without repeats."""
    found: list[Path] = []
    for pattern in patterns:
        path = Path(pattern).expanduser()
        matches = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207 (absolute patterns)
        found += [existing_file(match) for match in matches or [str(path)]]
    return list(dict.fromkeys(found))


def leading_bytes(path: Path, count: int = 512) -> bytes:
    with path.open("rb") as stream:
        return stream.read(count)


@contextmanager
def reading(path: Path, kind: str, unpacking: bool = False) -> Iterator[None]:
    """Turn whatever a format's library raises on a bad file into a message that names the file.

    A fault of our own code keeps its traceback. With `unpacking`, the block does nothing but pick a parsed
    document apart, so a missing key or a value of the wrong type is the file's fault too.
    """
    try:
        yield
    except (InputError, MemoryError, NameError, ImportError):
        raise
    except Exception as error:
        if isinstance(error, _SLIPS) and not unpacking and not _raised_by_library(error):
            raise
        raise InputError(
            f"{path}: cannot be read as {kind} ({first_line(error)}). "
            "It may be cut off or of another kind: check it, or download or save it again."
        ) from error


def _raised_by_library(error: BaseException) -> bool:
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    package = frame.f_globals.get("__name__", "").partition(".")[0]
    installed = "-packages" in frame.f_code.co_filename or not frame.f_code.co_filename.endswith(".py")
    return package != "wecfarm" and (installed or package in sys.stdlib_module_names)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block ends well."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def write_json(path: Path, content: Any) -> None:
    write_file(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def csv_text(table: "DataFrame") -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe. Numbers in text stay as they are."""

    def as_text(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

    texts = table.select_dtypes(exclude=["number", "bool"])
    return table.assign(**{name: texts[name].map(as_text) for name in texts}).to_csv(index=False)


def read_json(path: Path) -> Any:
    with reading(path, "JSON"):
        return json.loads(existing_file(path).read_bytes())


def check_shape(path: Path, document: Any, shape: dict[str, Any], remedy: str = "Restore it from a copy.") -> Any:
    """`document`, if it has each key of `shape` with a value of that type, or of that shape in turn."""
    for name, kind in shape.items():
        value = document.get(name) if isinstance(document, dict) else None
        if not isinstance(value, dict if isinstance(kind, dict) else kind):
            raise InputError(f"{path}: is not as wecfarm wrote it: `{name}` is missing or of another kind. {remedy}")
        if isinstance(kind, dict):
            check_shape(path, value, kind, remedy)
    return document


def writable_folder(path: Path, key: str) -> Path:
    """Create the folder if need be, and prove that it takes files."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise InputError(f"{key}: cannot write in {path} ({error.strerror}). Name another folder.") from None
    return path


@cache
def cache_folder() -> Path:
    """wecfarm's own folder for what can be made again: compiled kernels, the default site, Ray's home."""
    base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    try:
        return writable_folder(Path(os.environ.get("WECFARM_CACHE") or base / "wecfarm").absolute(), "cache")
    except InputError:
        return Path(tempfile.mkdtemp(prefix="wecfarm-"))
