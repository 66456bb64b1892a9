"""Replacing names in a module while someone's code runs, perhaps in several threads at once."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

_ABSENT = object()
_lock = threading.Lock()
_users: Counter[tuple[int, str]] = Counter()
_originals: dict[tuple[int, str], Any] = {}


@contextmanager
def patched(namespace: dict[str, Any], changes: Mapping[str, Any]) -> Iterator[None]:
    """Set these names, and put the old values back when the last to ask for that has left."""
    keys = [(id(namespace), name) for name in changes]
    with _lock:
        for key in keys:
            _originals.setdefault(key, namespace.get(key[1], _ABSENT))
        _users.update(keys)
        namespace.update(changes)
    try:
        yield
    finally:
        with _lock:
            _users.subtract(keys)
            for key in keys:
                if not _users[key]:
                    del _users[key]
                    namespace[key[1]] = _originals.pop(key)
                    if namespace[key[1]] is _ABSENT:
                        del namespace[key[1]]
