"""The ``cluster`` keys: where the runs are computed."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlsplit

from optcore.errors import ConfigError
from optcore.settings import setting
from pipeline.config.value_checks import read_section, text
from pipeline.credentials import redact

LONGEST_WAIT = 1e8  # seconds


@dataclass(frozen=True)
class Cluster:
    """The ``cluster`` keys, which conf/cluster/embedded.yaml explains."""

    serial: bool = False
    address: str | None = None
    workers: int | None = setting(None, low=1)
    threads: int = setting(1, low=1)
    spread: bool = True
    node_timeout: float = setting(30.0, above=0, below=LONGEST_WAIT)
    head_timeout: float = setting(120.0, above=0, below=LONGEST_WAIT)
    setup_timeout: float = setting(600.0, above=0, below=LONGEST_WAIT)


def read_cluster(given: dict[str, Any]) -> Cluster:
    cluster = read_section("cluster", Cluster, given)
    if cluster.address is not None:
        cluster = replace(cluster, address=text("cluster.address", cluster.address))
    if cluster.serial and cluster.address:
        raise ConfigError("cluster=serial runs without Ray, so it cannot have a cluster.address")
    if cluster.address and cluster.address != "auto":
        host_and_port(cluster.address)
    return cluster


def host_and_port(address: str) -> tuple[str, int]:
    """Split the address of a Ray cluster's head node."""
    with suppress(ValueError):
        parts = urlsplit(address if "://" in address else f"//{address}")
        if parts.hostname and parts.port and parts.scheme in ("", "ray"):
            return parts.hostname, parts.port
    raise ConfigError(
        "cluster.address must be the head node's HOST:PORT, as `ray start` prints it, "
        f"or auto; not {redact(address)!r}"
    )
