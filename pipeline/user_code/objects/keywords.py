"""The keywords of `run_study` as plain values, with a file in the place of each object."""

import dataclasses
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import optcore
from optcore.algorithms import algorithm_ids
from optcore.errors import ConfigError
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.objects.packing import ENTRY, pack

_SCALARS = (type(None), bool, int, float, str)
_UNNAMED = "custom"


class Keywords:
    """The keywords of one call of `run_study`, read into plain values and bundles.

    Attributes:
        values: The keywords as a sweep file would give them.
        bundles: The objects, by the digests that the ids in ``values`` begin with.
    """

    def __init__(self, keywords: Mapping[str, Any], scratch: Path) -> None:
        self.bundles: dict[str, Bundle] = {}
        self._scratch = scratch
        self._namesakes: dict[tuple[str, str], list[str]] = {}
        self.values = self._block(keywords)

    def _block(self, keys: Mapping[str, Any]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in keys.items():
            if key in ("algorithms", "problems") and value is not None:
                values[key] = [self._entry(key, item) for item in _items(key, value)]
            elif key == "parts" and isinstance(value, Mapping):
                values[key] = {
                    name: self._block(part) if isinstance(part, Mapping) else _plain(key, part)
                    for name, part in value.items()
                }
            else:
                values[key] = _plain(key, value)
        return values

    def _entry(self, key: str, item: Any) -> Any:
        entry = dict(item) if isinstance(item, Mapping) else {"id": item}
        thing = entry.get("id")
        if isinstance(thing, (*_SCALARS, os.PathLike)):
            return _plain(key, item)
        if key == "algorithms":
            thing, settings = _class_and_settings(thing)
            entry = settings | entry
        if isinstance(thing, str):
            return _plain(key, entry | {"id": thing})
        name = _name(thing)
        attribute = re.sub(r"\W", "_", name)
        bundle = pack(thing, attribute, self._scratch)
        self.bundles[bundle.digest] = bundle
        entry["id"] = f"{bundle.digest}/{ENTRY}:{attribute}"
        if "label" not in entry and (key == "algorithms" or name == _UNNAMED):
            entry["label"] = self._numbered(key, name, bundle.digest)
        return _plain(key, entry)

    def _numbered(self, key: str, name: str, digest: str) -> str:
        """The name, with a number if another object has it too, as closures of one function do."""
        seen = self._namesakes.setdefault((key, name), [])
        if digest not in seen:
            seen.append(digest)
        return name if digest == seen[0] else f"{name} {seen.index(digest) + 1}"


def _items(key: str, value: Any) -> Iterable[Any]:
    if isinstance(value, Mapping) and "id" not in value:
        raise ConfigError(f"{key} must be a list; label an entry as {{'id': ..., 'label': 'Mine'}}")
    lone = isinstance(value, str | Mapping) or callable(value) or not isinstance(value, Iterable)
    return [value] if lone else value


def _class_and_settings(thing: Any) -> tuple[Any, dict[str, Any]]:
    """An instance as the entry that means the same, so that the two share their stored runs."""
    settings = {}
    if isinstance(thing, optcore.Algorithm):
        fields = dataclasses.fields(thing)
        if vars(thing).keys() - {field.name for field in fields}:  # it is more than its settings
            return thing, {}
        for field in fields:
            value = getattr(thing, field.name)
            if value is field.default:
                continue
            if (
                type(value) not in _SCALARS
                or field.name in ("label", "files")
                or "${" in str(value)
            ):
                return thing, {}
            if type(value) is not type(field.default) or value != field.default:
                settings[field.name] = value
        thing = type(thing)
    id = getattr(thing, "id", None) if isinstance(thing, type) else None
    if id in algorithm_ids() and type(optcore.get_algorithm(id)) is thing:
        return id, settings
    return thing, settings


def _name(thing: Any) -> str:
    kind = thing if isinstance(thing, type) else type(thing)
    if issubclass(kind, optcore.Algorithm):
        return kind.id
    if isinstance(thing, optcore.Problem):
        return str(thing.name)
    thing = getattr(thing, "func", thing)  # of functools.partial
    return str(getattr(thing, "__name__", kind.__name__)).strip("<>")


def _plain(key: str, value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value).replace("${", r"\${")
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, Mapping):
        return {_plain(key, name): _plain(key, item) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = [_plain(key, item) for item in value]
        return sorted(items, key=str) if isinstance(value, set | frozenset) else items
    raise ConfigError(
        f"{key} cannot hold {value!r:.60}, only numbers, text, lists and mappings; give an "
        "algorithm such a setting in an instance, or in functools.partial"
    )
