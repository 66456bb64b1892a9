"""Settings that hold a secret, in their three forms: to use, to show, and to put into a key."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from typing import Any

from pipeline.credentials import (
    conceal,
    keep_secret,
    passwords_in,
    split_credentials,
    without_credentials,
    without_passwords,
)

_SALT = b"optrial: a setting's secret"  # fixed, since equal values must give equal keys anywhere


class FromEnvironment:
    """A value that an interpolation has taken from the environment. It behaves as the value."""

    interpolation: str


class _Text(FromEnvironment, str): ...


class _Whole(FromEnvironment, int): ...


class _Real(FromEnvironment, float): ...


_MARKED: dict[type, type] = {str: _Text, int: _Whole, float: _Real}
_PLAIN = {marked: kind for kind, marked in _MARKED.items()}


def from_environment(value: Any, interpolation: str) -> Any:
    """Mark a value, or each value in a list or a mapping, with the text that gave it."""
    if isinstance(value, list):
        return [from_environment(item, f"{interpolation}[{n}]") for n, item in enumerate(value)]
    if isinstance(value, dict):
        return {k: from_environment(item, f"{interpolation}[{k}]") for k, item in value.items()}
    if type(value) not in _MARKED:
        return value
    marked = _MARKED[type(value)](value)
    marked.interpolation = interpolation
    return marked


def usable(value: Any) -> Any:
    """The value itself, for the code that it is meant for."""
    return _mapped(value, lambda leaf: _PLAIN[type(leaf)](leaf) if type(leaf) in _PLAIN else leaf)


def shown(value: Any) -> Any:
    """The form that is stored and printed: the interpolation, or a URI without its credentials."""
    return _mapped(value, _shown)


def keyed(value: Any) -> Any:
    """The form that enters a key: a slow hash of each secret value, without its URI's password."""
    return _mapped(value, _keyed)


def has_secret(value: Any) -> bool:
    return bool(keyed(value) != value)


def concealed_throughout(value: Any) -> Any:
    """Plain data with `conceal` applied to all of its text."""
    return _mapped(value, lambda leaf: conceal(leaf) if isinstance(leaf, str) else leaf)


def keep_passwords_secret(value: Any) -> None:
    """Have the credentials of every URI in a value concealed in messages."""

    def keep(leaf: Any) -> None:
        if isinstance(leaf, str):
            for password in (*passwords_in(leaf), *split_credentials(leaf)[1][-1:]):
                keep_secret(password, "***")

    _mapped(value, keep)


def _shown(leaf: Any) -> Any:
    if not isinstance(leaf, FromEnvironment):
        return without_credentials(leaf) if isinstance(leaf, str) else leaf
    text = leaf.interpolation
    credentials = [*passwords_in(text), *split_credentials(text)[1][-1:]]
    is_literal = any("${" not in each and not each.endswith("}") for each in credentials)
    return without_credentials(text) if is_literal else text


def _keyed(leaf: Any) -> Any:
    has_credentials = isinstance(leaf, str) and "://" in leaf and without_credentials(leaf) != leaf
    if not (has_credentials or isinstance(leaf, FromEnvironment)):
        return leaf
    return _slow_hash(json.dumps(without_passwords(leaf) if isinstance(leaf, str) else leaf))


@cache
def _slow_hash(text: str) -> str:
    return "scrypt:" + hashlib.scrypt(text.encode(), salt=_SALT, n=2**14, r=8, p=5, dklen=16).hex()


def _mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(value, dict):
        return {key: _mapped(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_mapped(item, change) for item in value]
    return change(value)
