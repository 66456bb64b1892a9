"""The ``cluster`` keys: where the runs are computed."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlsplit

from optcore.errors import ConfigError
from optcore.settings import checked, setting
from pipeline.config.value_checks import read_section, text
from pipeline.credentials import redact

LONGEST_WAIT = 1e8  # seconds

_SIZE = re.compile(r"(\d+(?:\.\d+)?) ?([KMGTP])(i?B)?", re.IGNORECASE)
_OWN_KEYS = {"cpu": "threads", "gpu": "gpus", "memory": "memory", "object_store_memory": "memory"}


@dataclass(frozen=True)
class Cluster:
    """The ``cluster`` keys, which conf/cluster/embedded.yaml explains."""

    serial: bool = False
    address: str | None = None
    workers: int | None = setting(None, low=1)
    threads: int = setting(1, low=1)
    memory: int | None = None
    gpus: float = setting(0.0, low=0)
    resources: dict[str, float] = field(default_factory=dict)
    spread: bool = True
    node_timeout: float = setting(30.0, above=0, below=LONGEST_WAIT)
    head_timeout: float = setting(120.0, above=0, below=LONGEST_WAIT)
    setup_timeout: float = setting(600.0, above=0, below=LONGEST_WAIT)

    @property
    def needs(self) -> dict[str, float]:
        """What one run needs, by the names of Ray's resources."""
        needs = {"CPU": self.threads, "GPU": self.gpus, "memory": self.memory, **self.resources}
        return {name: float(amount) for name, amount in needs.items() if amount}


def read_cluster(given: dict[str, Any]) -> Cluster:
    plain = {key: value for key, value in given.items() if key != "resources"}
    if plain.get("memory") is not None:
        plain["memory"] = _bytes(plain["memory"])
    cluster = read_section("cluster", Cluster, plain)
    cluster = replace(cluster, resources=_resources(given.get("resources")))
    _check_amount("cluster.gpus", cluster.gpus)
    if cluster.address is not None:
        cluster = replace(cluster, address=text("cluster.address", cluster.address))
    if cluster.serial and cluster.address:
        raise ConfigError("cluster=serial runs without Ray, so it cannot have a cluster.address")
    if cluster.address and cluster.address != "auto":
        host_and_port(cluster.address)
    return cluster


def _bytes(size: object) -> int:
    """A size such as 4GB. As in Slurm, each unit is 1,024 of the one below."""
    found = _SIZE.fullmatch(str(size).strip())
    if not found or not float(found[1]):
        raise ConfigError(f"cluster.memory must be a size such as 4GB or 500MB, not {size!r}")
    return round(float(found[1]) * 1024 ** (1 + "KMGTP".index(found[2].upper())))


def _resources(given: object) -> dict[str, float]:
    if given is None:
        return {}
    if not isinstance(given, dict):
        raise ConfigError(
            f"cluster.resources must give amounts by name, as in {{licence: 1}}, not {given!r}"
        )
    resources = {}
    for name, amount in given.items():
        if key := _OWN_KEYS.get(str(name).lower()):
            raise ConfigError(f"cluster.resources cannot hold {name}; use cluster.{key}")
        resources[str(name)] = checked(f"cluster.resources.{name}", amount, float, low=0)
        _check_amount(f"cluster.resources.{name}", resources[str(name)])
    return resources


def _check_amount(key: str, amount: float) -> None:
    """Refuse what Ray would: it splits one unit of a resource, but not several."""
    if amount % 1 and not 0.001 <= amount < 1:
        raise ConfigError(f"{key} must be a whole number or from 0.001 to 1, not {amount:g}")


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
