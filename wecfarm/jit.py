"""Compilation of kernels, with a disk cache that notices every edit."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba.core.caching import CompileResultCacheImpl, FunctionCache, UserProvidedCacheLocator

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


class _ByModule(UserProvidedCacheLocator):
    """Numba names a folder after the source's path, but on a cluster Ray unpacks the package anew for each job."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        super().__init__(function, source)
        cpu = numba.config.CPU_NAME or get_host_cpu_name()  # Nodes of several kinds may share the cache.
        self._cache_path = str(cache_folder() / "kernels" / kernel_digest() / cpu / function.__module__)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_ByModule":
        return cls(function, source)


class _MendingCache(FunctionCache):
    """A file that is cut off, or cannot be written, costs only a compilation."""

    class _impl_class(CompileResultCacheImpl):
        _locator_classes = (_ByModule,)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    # No fastmath: results must not depend on which CPU of a cluster computed them.
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False, **options)(function)
    compiled._cache = _MendingCache(function)  # what cache=True does, with our class
    return compiled


def kernel(function: Callable[..., Any]) -> Any:
    """Compile without Numba's runtime: the function cannot allocate, and counts no references."""
    return _compile(function)


def kernel_inline(function: Callable[..., Any]) -> Any:
    """As `kernel`, for a few lines in an inner loop."""
    return _compile(function, forceinline=True)


def frozen(array: np.ndarray, dtype: type | None = None) -> np.ndarray:
    """A read-only view, as arrays from Ray's object store are: kernels then compile once for both."""
    view = np.ascontiguousarray(array, dtype=dtype).view()
    view.flags.writeable = False
    return view
