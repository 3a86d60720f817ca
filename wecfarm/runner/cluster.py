"""Starting a local Ray, or joining a cluster."""

import logging
import os
import pickle
import shutil
import signal
import socket
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import wecfarm
from wecfarm.errors import InputError, RunError, first_line, redact
from wecfarm.runner import environment
from wecfarm.settings.running import Runner

log = logging.getLogger(__name__)
OBJECT_STORE_BYTES = 200_000_000


def cluster_address(runner: Runner) -> str | None:
    """`ray job submit` gives its cluster through RAY_ADDRESS."""
    address = runner.address or os.environ.get("RAY_ADDRESS")
    return None if address in ("", "local") else address


def check_runner(runner: Runner) -> None:
    """Ray itself would retry a wrong address for minutes."""
    if runner.kind == "serial":
        if runner.address:
            raise InputError("runner.address has no meaning with runner=serial. Leave one of them out.")
        return
    if (address := cluster_address(runner)) in (None, "auto"):
        return
    host, _, port = str(address).rpartition(":")
    if "/" in host or not host or not port.isdigit() or int(port) > 65_535:
        raise InputError(
            f"runner.address={address} is not valid. Give auto, or the head's HOST:PORT; "
            "from outside the cluster, use `ray job submit`."
        )
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=5).close()
    except OSError as error:
        raise InputError(
            f"runner.address={address}: no Ray head answers there ({first_line(error)}). Check it."
        ) from None


@contextmanager
def ray_session(runner: Runner, shared: object = None, modules: Iterable[str] = ()) -> Iterator[None]:
    """Ray, ready to use. A session that the caller had started is used as it is, and left running.

    `shared` is what will be put in its object store. The classes of `modules` travel with it, so workers need not
    be able to import them.
    """
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        _send_by_value(modules)
        yield
        return
    address = cluster_address(runner)
    environment.set_defaults(environment.RAY if address else environment.RAY | environment.LOCAL_RAY)
    import ray

    _send_by_value(modules)
    _hide_command_line(ray)
    on_termination = signal.getsignal(signal.SIGTERM)
    scratch = None
    try:
        context = _join(ray, address) if address else _start(ray, runner, _size(shared))
        scratch = None if address else Path(context.address_info["session_dir"])
        if threading.current_thread() is threading.main_thread():  # Ray puts its own handler in place.
            signal.signal(signal.SIGTERM, on_termination)
        if context.dashboard_url:
            log.info("Ray dashboard: http://%s%s", context.dashboard_url, _way_in(local=not address))
        yield
    except InputError:
        raise
    except Exception:
        scratch = None  # Ray's logs may say why the run failed.
        raise
    finally:
        ray.shutdown()
        if scratch is not None:
            _remove_session(scratch)


def _remove_session(folder: Path) -> None:
    latest = folder.with_name("session_latest")
    with suppress(OSError):
        if latest.resolve() == folder.resolve():
            latest.unlink()
    shutil.rmtree(folder, ignore_errors=True)


def _usable_cpus(ray: Any) -> int:
    """Ray knows a container's limit, but not what taskset or a batch system allows."""
    cpus = int(ray._private.utils.get_num_cpus())
    return min(cpus, len(os.sched_getaffinity(0))) if hasattr(os, "sched_getaffinity") else cpus


def _start(ray: Any, runner: Runner, shared_bytes: int) -> Any:
    # Ray reads this when it is imported, which a notebook may have done already.
    ray._private.ray_constants.ENABLE_RAY_CLUSTER = os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] not in (
        "0",
        "false",
    )
    log.info("Starting Ray on this machine.")
    try:
        with environment.local_ray_environment(), _quick_start():
            return ray.init(
                address="local",
                num_cpus=_usable_cpus(ray),
                include_dashboard=runner.dashboard,
                dashboard_host="127.0.0.1",
                object_store_memory=OBJECT_STORE_BYTES + 2 * shared_bytes,
                logging_level=logging.ERROR,
                log_to_driver=False,
            )
    except Exception as error:
        raise RunError(f"Ray did not start ({first_line(error)}). runner=serial gives the same results.") from error


@contextmanager
def _quick_start() -> Iterator[None]:
    """`ray.init` has no option for these changes, and together they save some four seconds.

    One machine needs no autoscaler's monitor. The log monitor only forwards the workers' output, which is not wanted.
    The dashboard's libraries come with wecfarm, so this process need not import them to see whether they are there.
    Ray waits for its dashboard but not for its raylet, so with the raylet first the two start side by side.
    """
    node, utils = import_module("ray._private.node").Node, import_module("ray._private.utils")
    start_dashboard, start_raylet = node.start_api_server, node.start_raylet
    dashboard_options: dict[str, Any] = {}

    def start_both(self: Any, *arguments: Any) -> None:
        start_raylet(self, *arguments)
        start_dashboard(self, **dashboard_options)

    changes = [
        (node, "start_monitor", lambda _: None),
        (node, "start_log_monitor", lambda _: None),
        (utils, "get_dashboard_dependency_error", lambda: None),
        (node, "start_api_server", lambda _, **options: dashboard_options.update(options)),
        (node, "start_raylet", start_both),
    ]
    with ExitStack() as restore:
        for owner, name, changed in changes:
            restore.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, changed)
        yield


def _send_by_value(modules: Iterable[str]) -> None:
    from ray import cloudpickle

    for name in set(modules) & set(sys.modules):
        cloudpickle.register_pickle_by_value(sys.modules[name])


def _size(shared: object) -> int:
    from ray import cloudpickle

    arrays: list[pickle.PickleBuffer] = []
    try:
        size = len(cloudpickle.dumps(shared, protocol=5, buffer_callback=arrays.append))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"A part of your own cannot be sent to Ray ({first_line(error)}). Use runner=serial."
        ) from None
    return size + sum(memoryview(array).nbytes for array in arrays)


def _join(ray: Any, address: str) -> Any:
    """Workers get this very package through Ray, so they need neither a checkout nor a shared disk."""
    package = str(Path(wecfarm.__file__).parent)
    try:
        return ray.init(
            address, runtime_env={"py_modules": [package]}, logging_level=logging.ERROR, log_to_driver=False
        )
    except Exception as error:
        raise InputError(
            f"runner.address={address}: cannot join the cluster ({first_line(error)}). Check that it runs the "
            "same Ray and Python, and that RAY_AUTH_MODE=token and its token are set here if it uses one."
        ) from None


def _way_in(local: bool) -> str:
    if os.environ.get("RAY_AUTH_MODE") == "disabled":
        return ""
    if not local or "RAY_AUTH_TOKEN" in os.environ:
        return " (if it asks for a token, give the cluster's)"
    path = os.environ.get("RAY_AUTH_TOKEN_PATH") or environment.token_file()
    return f" (it asks for the token in {path}; runner.keep_dashboard=true keeps it open)"


def _hide_command_line(ray: Any) -> None:
    """Ray copies the command line, where a tracking URI may hold a password, into its logs and dashboard."""
    utils = ray._private.utils
    name = redact(utils.get_entrypoint_name())
    utils.get_entrypoint_name = lambda: name
