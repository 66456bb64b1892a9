"""Resolving a configuration, with a mark on each secret that it takes from the environment."""

from typing import Any

from omegaconf import DictConfig, ListConfig, OmegaConf

from pipeline.config.hydra_internals import environment_reads
from pipeline.credentials import keep_secret
from pipeline.secret_values import from_environment, keep_passwords_secret

_Path = tuple[Any, ...]

_OUR_ENTRY_KEYS = ("id", "label", "files", "dims", "budget", "bounds")


def resolved(
    config: DictConfig, complete: bool = True, within: str | None = None
) -> dict[str, Any]:
    """The configuration as plain data. Unless it must be `complete`, ``???`` is left as it is.

    `within` is the top-level key under which it stands, if it is not a whole study.
    """
    with environment_reads() as reads:
        values: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=complete)
        if reads:
            _mark(config, values, (within,) if within else (), reads)
    keep_passwords_secret(values)
    return values


def _mark(node: DictConfig | ListConfig, values: Any, path: _Path, reads: dict[str, str]) -> None:
    written: Any = OmegaConf.to_container(node)
    for key in range(len(values)) if isinstance(values, list) else values:
        if OmegaConf.is_missing(node, key):
            continue
        reads.clear()
        child, place = node[key], (*path, key)
        if reads and _reaches_code(place):
            values[key] = from_environment(values[key], written[key])
            for name, value in reads.items():
                keep_secret(value, f"${{oc.env:{name}}}")
        elif isinstance(child, DictConfig | ListConfig):
            _mark(child, values[key], place, reads)


def _reaches_code(path: _Path) -> bool:
    """Whether this is the place of an algorithm's setting or of a problem's argument."""
    if path[0] == "algorithm":
        return True
    if path[0] in ("parts", "presets"):
        is_preset, path = path[0] == "presets", path[2:]
        if is_preset and path[:1] != ("problems",):
            path = ("algorithms", *path)
    if not path or path[0] not in ("algorithms", "problems"):
        return False
    keys = [key for key in path[1:] if not isinstance(key, int)]
    return bool(keys) and keys[0] not in _OUR_ENTRY_KEYS
