"""What a user's code has used besides its own source, as the column ``dependencies`` stores it."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

FILE, MODULE, DISTRIBUTION = "file", "module", "distribution"


class Dependency(NamedTuple):
    """A data file, a module or an installed distribution that a user's code has used.

    Attributes:
        code: The digest of the user's code.
        kind: `FILE`, `MODULE` or `DISTRIBUTION`.
        name: The name of a module or a distribution.
        beside: The file's path from the code's folder, if it may have been found from there.
        path: Its path from the working folder or its absolute one, for where `beside` finds none.
    """

    code: str
    kind: str
    name: str = ""
    beside: str = ""
    path: str = ""

    def __str__(self) -> str:
        if self.kind == FILE:
            return self.path or self.beside
        return f"the {'module' if self.kind == MODULE else 'package'} {self.name}"


Dependencies = dict[Dependency, str]
"""The state of each: the hash of a file's content, or the version of a distribution."""


def to_lists(dependencies: Mapping[Dependency, str]) -> list[list[str]]:
    """The form in which dependencies are stored as JSON."""
    return sorted([*dependency, state] for dependency, state in dependencies.items())


def from_lists(lists: Iterable[list[str]]) -> Dependencies:
    return {Dependency(*fields): state for *fields, state in lists}


def encode(dependencies: Mapping[Dependency, str]) -> str:
    """The text of the column."""
    return json.dumps(to_lists(dependencies))


@lru_cache(maxsize=1024)
def decode(text: str) -> Dependencies:
    """The inverse of `encode`. Equal texts give the same mapping, so do not change it."""
    return from_lists(json.loads(text))


def changed(used: Mapping[Dependency, str], now: Mapping[Dependency, str]) -> list[Dependency]:
    """Those of the `used` dependencies that are known to be in another state `now`."""
    return [dependency for dependency, state in used.items() if now.get(dependency, state) != state]
