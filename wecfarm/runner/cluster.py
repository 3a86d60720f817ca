"""Starting a local Ray, or joining a cluster."""

import ipaddress
import logging
import os
import pickle
import re
import shutil
import signal
import socket
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import wecfarm
from wecfarm.errors import InputError, RunError, first_line, redact, untested_version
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
def ray_session(
    runner: Runner, shared: object = None, modules: Iterable[str] = (), later_bytes: int = 0
) -> Iterator[None]:
    """Ray, ready to use. A session that the caller had started is used as it is, and left running.

    `shared` is what will be put in its object store, with `later_bytes` that are yet to be computed. The classes of
    `modules` travel with it, so workers need not be able to import them.
    """
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        _send_by_value(modules)
        yield
        return
    address = cluster_address(runner)
    environment.set_defaults(environment.RAY)
    if not address:
        environment.set_defaults(environment.LOCAL_RAY)
        if "ray" not in sys.modules:
            environment.set_defaults(environment.TOKEN)
    import ray

    _send_by_value(modules)
    on_termination = signal.getsignal(signal.SIGTERM)
    scratch = None
    try:
        with _redacted_command_line():
            if address:
                context = _join(ray, address)
            else:
                context = _start(ray, runner, _size(shared) + later_bytes)
                scratch = context.address_info.get("session_dir")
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
            _remove_session(Path(scratch))


def _remove_session(folder: Path) -> None:
    latest = folder.with_name("session_latest")
    with suppress(OSError):
        if latest.resolve() == folder.resolve():
            latest.unlink()
    shutil.rmtree(folder, ignore_errors=True)


def _internal(module: str, name: str) -> Any:
    """One of Ray's internal modules, or None unless this release has it and it has `name`."""
    try:
        found = import_module(f"ray._private.{module}")
    except ImportError:
        return None
    return found if hasattr(found, name) else None


def _usable_cpus() -> int | None:
    """Ray knows a container's limit, but not what taskset or a batch system allows. None leaves the count to Ray."""
    if not hasattr(os, "sched_getaffinity"):
        return None
    allowed = len(os.sched_getaffinity(0))
    if allowed == os.cpu_count():
        return None
    utils = _internal("utils", "get_num_cpus")
    if utils is None:
        return allowed
    return min(allowed, int(utils.get_num_cpus()))


def _keep_on_loopback(ray: Any) -> None:
    """Ray reads its setting for this when it is imported, which a notebook may have done already."""
    if os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"].lower() in ("1", "true"):
        return  # The user has asked for every interface.
    constants = _internal("ray_constants", "ENABLE_RAY_CLUSTER")
    if constants is not None:
        constants.ENABLE_RAY_CLUSTER = False
    if not ipaddress.ip_address(ray.util.get_node_ip_address()).is_loopback:
        problem = untested_version("ray", "a local run would listen beyond loopback")
        raise RunError(f"{problem} runner=serial gives the same results.")


def _start(ray: Any, runner: Runner, shared_bytes: int) -> Any:
    _keep_on_loopback(ray)
    log.info("Starting Ray on this machine.")
    try:
        with environment.local_ray_environment():
            return ray.init(
                address="local",
                num_cpus=_usable_cpus(),
                include_dashboard=runner.dashboard,
                dashboard_host="127.0.0.1",
                object_store_memory=OBJECT_STORE_BYTES + 2 * shared_bytes,
                logging_level=logging.ERROR,
                log_to_driver=False,
            )
    except Exception as error:
        raise RunError(f"Ray did not start ({first_line(error)}). runner=serial gives the same results.") from error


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
        raise InputError(f"runner.address={address}: cannot join the cluster{_why_not_joined(error)}") from None


def _why_not_joined(error: BaseException) -> str:
    mismatch = _version_mismatch(error)
    if mismatch is None:
        return (
            f" ({first_line(error)}). Check that it runs the same Ray and Python, and that RAY_AUTH_MODE=token "
            "and its token are set here if it uses one."
        )
    versions = re.findall(r"Ray: (\S+)\s+Python: (\S+)", mismatch)
    if len(versions) != 2:
        return f". {mismatch}"
    (cluster_ray, cluster_python), (own_ray, own_python) = versions
    reason = (
        f". It runs Ray {cluster_ray} on Python {cluster_python}, "
        f"and this process runs Ray {own_ray} on Python {own_python}."
    )
    if cluster_python != own_python:
        reason += f" Use Python {cluster_python} here: the patch level must match too."
    if cluster_ray != own_ray:
        reason += f' Install its Ray here: pip install "ray[default]=={cluster_ray}"'
    return reason


def _version_mismatch(error: BaseException | None) -> str | None:
    """Ray's whole message about unequal versions, which may be the cause of another error."""
    while error is not None:
        if "version mismatch" in str(error).lower():
            return str(error).strip()
        error = error.__cause__ or error.__context__
    return None


def _way_in(local: bool) -> str:
    mode = os.environ.get("RAY_AUTH_MODE")
    if mode == "disabled":
        return ""
    if not local or "RAY_AUTH_TOKEN" in os.environ:
        return " (if it asks for a token, give the cluster's)"
    path = os.environ.get("RAY_AUTH_TOKEN_PATH") or environment.token_file()
    if mode is None:
        return f" (if it asks for a token, that is in {path}; runner.keep_dashboard=true keeps it open)"
    return f" (it asks for the token in {path}; runner.keep_dashboard=true keeps it open)"


@contextmanager
def _redacted_command_line() -> Iterator[None]:
    """`ray.init` copies the command line into Ray's logs and dashboard, and has no option against that.

    Ray is left as it is unless the command line holds credentials, as a tracking URI may.
    """
    if all(redact(argument) == argument for argument in sys.orig_argv):
        yield
        return
    utils = _internal("utils", "get_entrypoint_name")
    if utils is None:
        raise InputError(
            "An address on the command line may hold credentials, which this version of Ray would copy into its logs. "
            "Give it through the environment instead, as in MLFLOW_TRACKING_URI, or use runner=serial."
        )
    original = utils.get_entrypoint_name
    utils.get_entrypoint_name = lambda: redact(original())
    try:
        yield
    finally:
        utils.get_entrypoint_name = original
