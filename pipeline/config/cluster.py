"""The ``cluster`` keys: where the runs are computed."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any
from urllib.parse import urlsplit

from optcore.errors import ConfigError
from optcore.settings import whole_number
from pipeline.config.value_checks import flag, positive_number, refuse_other_keys, text
from pipeline.credentials import redact


@dataclass(frozen=True)
class Cluster:
    """conf/cluster/embedded.yaml explains the fields."""

    serial: bool = False
    address: str | None = None
    workers: int | None = None
    threads: int = 1
    spread: bool = True
    node_timeout: float = 30.0
    head_timeout: float = 120.0
    setup_timeout: float = 600.0


def read_cluster(cluster: dict[str, Any]) -> Cluster:
    defaults = asdict(Cluster())  # a user's own file in conf/cluster may leave keys out
    refuse_other_keys("cluster key", cluster, defaults)
    cluster = defaults | cluster
    address, workers = cluster["address"], cluster["workers"]
    checked = Cluster(
        serial=flag("cluster.serial", cluster["serial"]),
        address=None if address is None else text("cluster.address", address),
        workers=None if workers is None else whole_number("cluster.workers", workers, low=1),
        threads=whole_number("cluster.threads", cluster["threads"], low=1),
        spread=flag("cluster.spread", cluster["spread"]),
        **{
            key: positive_number(f"cluster.{key}", cluster[key], below=1e8)
            for key in ("node_timeout", "head_timeout", "setup_timeout")
        },
    )
    if checked.serial and checked.address:
        raise ConfigError("cluster=serial runs without Ray, so it cannot have a cluster.address")
    if checked.address and checked.address != "auto":
        host_and_port(checked.address)
    return checked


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
