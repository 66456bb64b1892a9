"""Joining a cluster, or starting a private Ray: on loopback only, and silent to the outside."""

import logging
import os
import secrets
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

from pipeline.child_process import thread_variables
from pipeline.execution.messages.gateway import GatewaySettings

_OBJECT_STORE_BYTES = 256 * 2**20
_NO_GPU = ("", "-1", "NoDevFiles")
_LONGEST_PATH = 24  # Ray's socket paths add up to 79 characters, and may have 103

_ALWAYS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_IGNORE_UNHANDLED_ERRORS": "1",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # under `uv run`, Ray would upload the working folder
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}
_PRIVATE = {
    # Despite its name, this is what keeps Ray from finding and listening on a public address.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_AUTH_MODE": "token",
    # Task events and metrics feed only the dashboard.
    "RAY_task_events_report_interval_ms": "0",
    "RAY_enable_metrics_collection": "false",
    # By default workers yield to everything else on the machine, the tracker included.
    "RAY_worker_niceness": "0",
    "RAY_enable_pipe_based_agent_to_parent_health_check": "1",  # the stand-ins end with the node
    "RAY_worker_register_timeout_seconds": "600",
}


def connect(settings: GatewaySettings) -> None:
    """Start or join Ray, which must not have been imported yet: it reads switches on import."""
    os.environ.update(_ALWAYS)
    if not settings.address:
        # A token for this one command keeps out the machine's other users, and leaves ~/.ray alone.
        os.environ.update(_PRIVATE, RAY_AUTH_TOKEN=secrets.token_hex(32))
        os.environ.update(thread_variables(int(settings.needs["CPU"])))
    import ray

    from pipeline.execution.ray.internals import job_without_working_folder

    options = {} if settings.address else _private_options(settings)
    if not (settings.address or "").startswith("ray://"):  # a client's job is of that kind already
        options["job_config"] = job_without_working_folder()
    with chdir(settings.folder):
        ray.init(
            settings.address or "local", logging_level=logging.ERROR, log_to_driver=False, **options
        )


def _private_options(settings: GatewaySettings) -> dict[str, Any]:
    import joblib

    from pipeline.execution.ray.internals import start_only_what_actors_need

    start_only_what_actors_need()
    ray_folder(settings.folder).mkdir()
    cores = joblib.cpu_count()  # within the affinity mask and the container's quota
    threads = int(settings.needs["CPU"])
    return {
        "num_cpus": (settings.workers or max(cores // threads, 1)) * threads,
        "num_gpus": _gpus() if "GPU" in settings.needs else 0,
        "include_dashboard": False,
        "object_store_memory": _OBJECT_STORE_BYTES,
        "_temp_dir": _short_name(ray_folder(settings.folder)),
    }


def _gpus() -> int | None:
    """The number of GPUs that this process has been given, or None for Ray to count them."""
    given = os.environ.get("CUDA_VISIBLE_DEVICES")
    return (
        None if given is None else len([name for name in given.split(",") if name not in _NO_GPU])
    )


def ray_folder(folder: str | Path) -> Path:
    """Ray's temporary folder. Ray opens it to every account, so it lies inside our private one."""
    return Path(folder, "r")


def _short_name(folder: Path) -> str:
    """Another path to the folder, if its own is too long for the sockets that Ray puts there."""
    if len(os.fsencode(folder)) <= _LONGEST_PATH or sys.platform == "win32":
        return str(folder)
    if Path("/proc/self/fd").is_dir():
        return f"/proc/{os.getpid()}/fd/{os.open(folder, os.O_RDONLY)}"
    short_link(folder.parent).symlink_to(folder)
    return str(short_link(folder.parent))


def short_link(folder: str | Path) -> Path:
    """Where a system without /proc, such as macOS, gets its link to Ray's folder."""
    return Path("/tmp", Path(folder).name)
