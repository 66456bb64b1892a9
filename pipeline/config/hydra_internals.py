"""All that is used of Hydra beyond its public functions: its grammar and its global state."""

import os
import re
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import hydra
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.singleton import Singleton
from hydra.core.utils import JobRuntime
from hydra.errors import HydraException
from hydra.version import VersionBase
from omegaconf import DictConfig, OmegaConf
from omegaconf.basecontainer import BaseContainer
from omegaconf.resolvers import oc

_ONE_AT_A_TIME = threading.RLock()
_APPLICATION_STATE = (GlobalHydra, JobRuntime, VersionBase)
_OUR_NAMES = ("config.yaml", "algorithm", "cluster", "suite", "sweep", "tracking")
_BEYOND_GRAMMAR = re.compile(
    r"""(?P<escape>\\[][(){},:='" ])|[^][{},:'"\w\s$/+.*@?|-]|(?<=\w)'(?=\w)""", re.ASCII
)


def parse_items(text: str) -> list[Any] | None:
    """Return the comma-separated values in Hydra's override grammar, or None if it refuses them.

    The grammar lacks what paths and labels need, such as ``~``, ``(`` and accented letters, has no
    nested interpolations, and halves the backslashes of a network path. Those pass through it as
    percent escapes.
    """
    escaped = _BEYOND_GRAMMAR.sub(lambda m: m["escape"] or _escape(m), text)
    while innermost := re.search(r"\$\{[^{}]*\}", escaped):
        escaped = escaped.replace(innermost[0], re.sub(r"[^%\w]", _escape, innermost[0]))
    try:
        items = OverridesParser.create().parse_override(f"items=[{escaped}]").value()
    except HydraException:
        return None
    return _unescaped(items) if isinstance(items, list) else None


def _escape(character: re.Match[str]) -> str:
    return f"%{ord(character[0]):06x}"


def _unescaped(value: Any) -> Any:
    if isinstance(value, list):
        return [_unescaped(item) for item in value]
    if isinstance(value, dict):
        return {_unescaped(key): _unescaped(item) for key, item in value.items()}
    if isinstance(value, str):
        return re.sub("%(.{6})", lambda m: chr(int(m[1], 16)), value)
    return value


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


@contextmanager
def private_hydra() -> Iterator[None]:
    """Set aside the resolvers of a caller that is a Hydra application itself, and restore them."""
    with _ONE_AT_A_TIME, _restoring(BaseContainer._resolvers, ["hydra", "now", "python_version"]):
        yield


@contextmanager
def environment_reads() -> Iterator[dict[str, str]]:
    """Give a mapping that gains each variable which ``${oc.env:NAME}`` reads meanwhile."""
    reads: dict[str, str] = {}

    def read(name: str, *default: Any) -> str | None:
        if name in os.environ:
            reads[name] = os.environ[name]
        return oc.env(name, *default)

    with _ONE_AT_A_TIME, _restoring(BaseContainer._resolvers, ["oc.env"]):
        OmegaConf.register_new_resolver("oc.env", read)
        yield reads


def compose(
    folders: Sequence[Path], sweeps: Mapping[str, DictConfig], overrides: list[str]
) -> DictConfig:
    """Compose the first folder's ``config.yaml``, with further options of the sweep group."""
    store = ConfigStore.instance()
    first, *others = folders
    search = f"hydra.searchpath=[{','.join(quoted(f'file://{folder}') for folder in others)}]"
    with (
        _restoring(Singleton._instances, _APPLICATION_STATE),
        _restoring(store.repo, _OUR_NAMES),
        warnings.catch_warnings(action="ignore"),
        hydra.initialize_config_dir(str(first)),
    ):
        for name, node in sweeps.items():
            store.store(group="sweep", name=name, node=node)
        return hydra.compose("config", [*overrides, search] if others else overrides)


@contextmanager
def _restoring(registry: dict[Any, Any], keys: Sequence[Any]) -> Iterator[None]:
    """Take these entries out, and afterwards leave them as they were."""
    before = {key: registry.pop(key) for key in keys if key in registry}
    try:
        yield
    finally:
        for key in keys:
            registry.pop(key, None)
        registry.update(before)
