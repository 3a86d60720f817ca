"""Compilation of kernels, with a disk cache that notices every edit.

The cache and two compiler options are internals of Numba. Without them, kernels give the same results more slowly.
"""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba
import numba.extending
import numpy as np
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name

from wecfarm.errors import RunError, first_line, untested_version, warn_of_version
from wecfarm.files import cache_folder


@cache
def kernel_digest() -> str:
    """A digest of every source file that holds a kernel, or a type or instruction that kernels use.

    Numba checks only a function's own file, so a cached caller would outlive an edit to what it calls.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"@kernel" in source or b"@intrinsic" in source or b"NamedTuple" in source:
            digest.update(source)
    return digest.hexdigest()[:16]


def _kernel_folder(function: Callable[..., Any]) -> str:
    return str(_kernels_folder() / function.__module__)


def _kernels_folder() -> Path:
    """Numba names a folder after the source's path, but on a cluster Ray unpacks the package anew for each job."""
    cpu = numba.config.CPU_NAME or get_host_cpu_name()  # Nodes of several kinds may share the cache.
    return cache_folder() / "kernels" / kernel_digest() / cpu


@contextmanager
def compiling_alone(name: str) -> Iterator[None]:
    """Until one block of this name has ended well, processes take turns at it. Numba's cache has no lock of its own."""
    mark = _kernels_folder() / f"{name}.compiled"
    if not mark.exists():
        with FileLock(cache_folder() / "kernels.lock"):
            if not mark.exists():
                yield
                with suppress(OSError):
                    mark.parent.mkdir(parents=True, exist_ok=True)
                    mark.touch()
                return
    yield


def _warn_of_no_cache() -> None:
    warn_of_version("numba", "compiled kernels cannot be kept, and each process compiles them again")


@cache
def _cache_class() -> type:
    from numba.core.caching import CompileResultCacheImpl, FunctionCache, UserProvidedCacheLocator

    class Locator(UserProvidedCacheLocator):
        def __init__(self, function: Callable[..., Any], source: str) -> None:
            super().__init__(function, source)
            self.folder = _kernel_folder(function)

        def get_cache_path(self) -> str:
            return self.folder

        @classmethod
        def from_function(cls, function: Callable[..., Any], source: str) -> "Locator":
            return cls(function, source)

    class KernelCache(FunctionCache):
        """A file that is cut off, or cannot be written, costs only a compilation."""

        class _impl_class(CompileResultCacheImpl):
            _locator_classes = (Locator,)

        def load_overload(self, *arguments: Any, **options: Any) -> Any:
            try:
                return super().load_overload(*arguments, **options)
            except Exception:
                with suppress(Exception):
                    self.flush()
                return None

        def save_overload(self, *arguments: Any, **options: Any) -> None:
            try:
                super().save_overload(*arguments, **options)
            except (OSError, EOFError, pickle.UnpicklingError):
                pass
            except Exception:
                _warn_of_no_cache()

    return KernelCache


def _attach_cache(compiled: Any, function: Callable[..., Any]) -> bool:
    """What `cache=True` does, with our class. Returns whether Numba took it."""
    try:
        compiled._cache = _cache_class()(function)
        return bool(compiled.stats.cache_path == _kernel_folder(function))
    except Exception:
        return False


@cache
def _has_option(name: str) -> bool:
    """Numba would refuse an unknown option only at a kernel's first call."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, name)


def speed_options(inline: bool) -> dict[str, bool]:
    """Compile without Numba's runtime and, if asked, into the caller, as far as this Numba can."""
    wanted = {"_nrt": False}
    if inline:
        wanted["forceinline"] = True
    known = {name: value for name, value in wanted.items() if _has_option(name)}
    if known != wanted:
        warn_of_version("numba", "kernels run more slowly")
    return known


def _compile(function: Callable[..., Any], inline: bool) -> Any:
    # No fastmath: results must not depend on which CPU of a cluster computed them.
    jit = numba.njit(nogil=True, error_model="numpy", **speed_options(inline))
    compiled = jit(function)
    if _attach_cache(compiled, function):
        return compiled
    # Numba's own cache is no fallback: it would keep a caller after an edit to what that calls.
    _warn_of_no_cache()
    return jit(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile without Numba's runtime: the function cannot allocate, and counts no references."""
    return _compile(function, inline=False)


def kernel_inline(function: Callable[..., Any]) -> Any:
    """As `kernel`, for a few lines in an inner loop."""
    return _compile(function, inline=True)


def intrinsic(define: Callable[..., Any]) -> Any:
    """As Numba's `intrinsic`, with a clear error if its code generator lacks a helper that the instruction uses."""

    @wraps(define)
    def typed(*kinds: Any) -> Any:
        signature, generate = define(*kinds)

        def checked(*arguments: Any) -> Any:
            try:
                return generate(*arguments)
            except (AttributeError, ImportError) as error:
                consequence = f"the instruction {define.__name__} cannot be compiled ({first_line(error)})"
                raise RunError(untested_version("numba", consequence)) from error

        return signature, checked

    return numba.extending.intrinsic(typed)


def frozen(array: np.ndarray, dtype: type | None = None) -> np.ndarray:
    """A read-only view, as arrays from Ray's object store are: kernels then compile once for both."""
    view = np.ascontiguousarray(array, dtype=dtype).view()
    view.flags.writeable = False
    return view
