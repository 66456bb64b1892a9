"""Keeping a user's own ``stats.py``, ``pipeline.py`` or ``optcore.py`` from replacing ours."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

PACKAGES = ("optcore", "pipeline", "stats")

_ROOT = Path(__file__).resolve().parents[2]

#: Our modules, while a namesake has their place.
_set_aside: dict[str, ModuleType] = {}


def is_ours(name: str, file: str | None) -> bool:
    """Whether the module of this name, loaded from this file, is part of optrial."""
    package = name.partition(".")[0]
    folder = os.path.join(_ROOT, package, "")
    return package in PACKAGES and os.path.realpath(file or os.curdir).startswith(folder)


@contextmanager
def own_packages() -> Iterator[None]:
    """Make our packages' names mean ours, here and in children that inherit ``sys.path``.

    Afterwards they mean the user's again. Where there is no namesake, nothing is touched.
    """
    hiding = {entry: names for entry in sys.path if (names := _namesakes_in(entry))}
    on_path = {name for names in hiding.values() for name in names}
    taken = {name for name in PACKAGES if _is_taken(name, on_path)}
    path = sys.path.copy()
    sys.path.sort(key=lambda entry: entry in hiding)
    theirs = _withdraw(taken)
    sys.modules.update({name: _set_aside.pop(name) for name in _within(taken, _set_aside)})
    try:
        yield
    finally:
        _set_aside.update(_withdraw(taken))
        sys.modules.update(theirs)
        if hiding:
            sys.path[:] = path


def _is_taken(name: str, on_path: set[str]) -> bool:
    if name not in sys.modules:
        return name in on_path
    return not is_ours(name, getattr(sys.modules[name], "__file__", None))


def _namesakes_in(entry: str) -> list[str]:
    specs = (PathFinder.find_spec(name, [entry]) for name in PACKAGES)
    # A folder without __init__.py has no origin, and never hides a package.
    return [s.name for s in specs if s and s.origin and not is_ours(s.name, s.origin)]


def _within(packages: set[str], modules: dict[str, ModuleType]) -> list[str]:
    return [name for name in list(modules) if name.partition(".")[0] in packages]


def _withdraw(packages: set[str]) -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in _within(packages, sys.modules)}
