"""Every use of Ray's internals. If a name has gone, a call here fails before Ray calls out."""

import subprocess
import sys
from typing import Any

from ray._private import node, services
from ray.experimental import internal_kv
from ray.job_config import JobConfig

_NAMESPACE = "optrial"
_AGENTS = ("dashboard_agent_command", "runtime_env_agent_command")
_AGENTS_PORTS = (
    "metrics-agent-port",
    "metrics_export_port",
    "dashboard_agent_listen_port",
    "runtime_env_agent_port",
)


def start_only_what_actors_need() -> None:
    """Keep a private Ray that this process starts from starting its servers and agents.

    Even with the dashboard and usage statistics off, Ray starts an API server that asks the cloud
    metadata addresses who the provider is. It also waits, for a fixed time that a busy machine
    misses, for two agents. A node must have those, so it is given idle stand-ins.
    """
    for name in ("start_api_server", "start_monitor"):  # the monitor is the autoscaler
        getattr(node.Node, name)
        setattr(node.Node, name, lambda *_, **__: None)
    start_process = services.start_ray_process
    idle = subprocess.list2cmdline([sys.executable, "-I", "-S", "-c", "import os; os.read(0, 1)"])

    def start_without_agents(command: list[str], kind: str, *args: Any, **options: Any) -> Any:
        if kind == "raylet":
            command = [*command, *(f"--{flag}={idle}" for flag in _AGENTS)]
            command += [f"--{flag}=-1" for flag in _AGENTS_PORTS]
            command.append("--undefok=dashboard_agent_listen_port")  # unknown before Ray 2.54
        return start_process(command, kind, *args, **options)

    services.start_ray_process = start_without_agents  # type: ignore[assignment]


def job_without_working_folder() -> JobConfig:
    """The settings of a job whose working folder stays off its workers' import path.

    On another node there is no such folder, so any account could make one there and fill it.
    """
    return JobConfig(_client_job=True)


def kv_put(key: bytes, value: bytes | None) -> None:
    """Put a value in the head's key-value store for other studies to see, or delete it."""
    if value is None:
        internal_kv._internal_kv_del(key, namespace=_NAMESPACE)
    else:
        internal_kv._internal_kv_put(key, value, namespace=_NAMESPACE)


def kv_entries() -> dict[bytes, bytes]:
    keys = internal_kv._internal_kv_list(b"", namespace=_NAMESPACE)
    found = {key: internal_kv._internal_kv_get(key, namespace=_NAMESPACE) for key in keys}
    return {key: value for key, value in found.items() if value}
