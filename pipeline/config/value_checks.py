"""Checks for the kinds of value that a configuration holds."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from optcore.errors import ConfigError, unknown


def as_list(value: Any) -> list[Any]:
    """A lone value is a list of one, and null an empty list."""
    if value is None:
        return []
    return list(value) if isinstance(value, list) else [value]


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise ConfigError(f"{name} must be true or false, not {value!r}")
    return value


def positive_number(name: str, value: Any, below: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < below:
        limit = f" and below {below:g}" if below < math.inf else ""
        raise ConfigError(f"{name} must be a number above 0{limit}, not {value!r}")
    return float(value)


def text(name: str, value: Any) -> str:
    """One line of text. A number will do, since YAML reads the label 2024 as one."""
    usable = isinstance(value, str | int | float) and not isinstance(value, bool)
    line = str(value).strip()
    if not usable or not line or any(ord(letter) < 32 for letter in line):
        raise ConfigError(f"{name} must be one line of text, not {value!r}")
    return line


def refuse_other_keys(kind: str, mapping: Mapping[Any, Any], allowed: Collection[str]) -> None:
    for key in mapping:
        if key not in allowed:
            raise unknown(kind, key, allowed)
