"""Checks for the kinds of value that a configuration holds."""

import dataclasses
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from optcore.errors import ConfigError, unknown
from optcore.settings import checked

T = TypeVar("T")


def text(name: str, value: Any) -> str:
    """Return one line of text. A number will do, since YAML reads the label 2024 as one."""
    usable = isinstance(value, str | int | float) and not isinstance(value, bool)
    line = str(value).strip()
    if not usable or not line or any(ord(letter) < 32 for letter in line):
        raise ConfigError(f"{name} must be one line of text, not {value!r}")
    return line


def refuse_other_keys(kind: str, mapping: Mapping[Any, Any], allowed: Collection[str]) -> None:
    for key in mapping:
        if key not in allowed:
            raise unknown(kind, key, allowed)


def read_section(name: str, section: type[T], given: Mapping[str, Any]) -> T:
    """Build a dataclass from the keys under `name`, each checked by its field's type and limits."""
    fields = {field.name: field for field in dataclasses.fields(section)}  # type: ignore[arg-type]
    refuse_other_keys(f"{name} key", given, fields)
    values = {
        key: checked(f"{name}.{key}", value, fields[key].type, **fields[key].metadata)
        for key, value in given.items()
    }
    return section(**values)
