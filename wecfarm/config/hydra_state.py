"""Hydra's state is global. That of a caller's own @hydra.main is set aside while wecfarm composes, and put back."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra

from wecfarm.errors import RunError, untested_version


@contextmanager
def own_hydra(folder: Path) -> Iterator[None]:
    with _callers_state_set_aside(), initialize_config_dir(str(folder), version_base="1.3"):
        yield


@contextmanager
def _callers_state_set_aside() -> Iterator[None]:
    """Hydra has no public way to do this. Without its internals, only a caller that uses Hydra is refused."""
    state = GlobalHydra.instance()
    try:
        from hydra.core.utils import JobRuntime
        from hydra.version import VersionBase

        version = VersionBase.instance()
        job = JobRuntime()
        before = state.hydra, version.version_base, job.conf.copy()
    except (ImportError, AttributeError):
        before = None
    if before is None:
        if state.is_initialized():
            raise RunError(untested_version("hydra-core", "wecfarm cannot run inside another Hydra application"))
        yield
        return
    state.clear()
    try:
        yield
    finally:
        GlobalHydra.instance().hydra, version.version_base, job.conf = before
