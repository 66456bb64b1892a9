"""Settings that hold a secret, in their forms: to use, to show, to store, and to put into a key."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from optcore.errors import ConfigError
from pipeline.credentials import (
    conceal,
    keep_secret,
    passwords_in,
    split_credentials,
    without_credentials,
    without_passwords,
)

_LEFT_OUT = re.compile(r"://(\*\*\*@|\S*[?&;][\w.-]*=\*\*\*)")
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
    return _mapped(value, _usable)


def resolvable(value: Any) -> Any:
    """The form from which OmegaConf gives the value again. A URI's credentials become ``***``."""
    if isinstance(value, list | tuple):
        return _one_interpolation(items := list(map(resolvable, value)), enumerate(items))
    if isinstance(value, dict):
        fields = {key: resolvable(item) for key, item in value.items()}
        return _one_interpolation(fields, fields.items())
    if not isinstance(value, str | FromEnvironment):
        return value
    text = _shown(value)
    whole = value.interpolation if isinstance(value, FromEnvironment) else value
    if text != whole and without_credentials(whole.partition("?")[0]) != whole.partition("?")[0]:
        text = text.replace("://", "://***@", 1)
    if isinstance(value, FromEnvironment):
        return str(text)
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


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


def _usable(leaf: Any) -> Any:
    if isinstance(leaf, str) and _LEFT_OUT.search(leaf):
        raise ConfigError(
            f"a study does not keep the credentials of {without_credentials(leaf)}; give that "
            "setting again in full, or write ${oc.env:NAME} in it, which a study does keep"
        )
    return _PLAIN[type(leaf)](leaf) if type(leaf) in _PLAIN else leaf


def _one_interpolation(whole: Any, items: Iterable[tuple[Any, Any]]) -> Any:
    """The interpolation that gave a whole list or mapping, as `from_environment` has marked it."""
    texts = {
        item.removesuffix(f"[{key}]") if str(item).endswith(f"}}[{key}]") else None
        for key, item in items
    }
    return next(iter(texts)) if len(texts) == 1 and None not in texts else whole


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
