"""What a path is to a study: the user's own, or installed, temporary, a cache or the system's."""

import os
import re
import site
import sys
import sysconfig
import tempfile
from collections.abc import Iterable
from enum import Enum, auto
from functools import cache, lru_cache
from importlib import metadata
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

from pipeline.user_code.name_clashes import PACKAGES, is_ours

_SYSTEM = (
    "/bin",
    "/dev",
    "/etc",
    "/lib",
    "/lib64",
    "/proc",
    "/sbin",
    "/sys",
    "/usr",
    "/var/cache",
    "/var/lib",
    "/var/log",
    "/Library",
    "/System",
)
_TEMPORARY = ("/tmp", "/var/tmp", "/dev/shm")
_CACHE = re.compile(r"__pycache__|(.*[._-])?cache(s|dir)?", re.IGNORECASE)


class Place(Enum):
    """The kind of folder that a file lies in."""

    DATA = auto()  # a file there can be a dependency
    SCRATCH = auto()  # it cannot, but runs may pass values through it
    OTHER = auto()


class Places:
    """Classifies files by the innermost known folder that holds them, given a project's folders."""

    def __init__(self, project: Iterable[Path]) -> None:
        self.project = [folder for folder in project if folder != folder.parent]
        temporary = _folders([tempfile.gettempdir(), *_TEMPORARY])
        others = [*_SYSTEM, sys.prefix, sys.base_prefix, os.environ.get("SYSTEMROOT")]
        caches = [os.environ.get("XDG_CACHE_HOME"), os.environ.get("NUMBA_CACHE_DIR")]
        # A project that itself lies among the temporary files may have its data beside it.
        surrounding = [
            above for own in self.project for above in own.parents if above.parent in temporary
        ]
        self._folders = (
            dict.fromkeys(_folders(others), Place.OTHER)
            | dict.fromkeys(surrounding, Place.DATA)
            | dict.fromkeys([*temporary, *_folders(caches)], Place.SCRATCH)
            | dict.fromkeys(self.project, Place.DATA)
        )
        self._home = Path(os.path.expanduser("~"))

    def of(self, path: Path) -> Place:
        if is_installed(str(path.parent)) or any(is_ours(own, str(path)) for own in PACKAGES):
            return Place.OTHER
        in_cache = False
        for folder in path.parents:
            place = self._folders.get(folder)
            if place is None and folder.parent == self._home and folder.name.startswith("."):
                place = Place.SCRATCH  # the account's settings and caches
            if place is not None:
                return Place.SCRATCH if in_cache and place is Place.DATA else place
            if not any(own.is_relative_to(folder) for own in self.project):
                in_cache = in_cache or bool(_CACHE.fullmatch(folder.name))
        return Place.SCRATCH if in_cache else Place.DATA

    def in_project(self, path: Path) -> bool:
        return any(path.is_relative_to(folder) for folder in self.project)


def is_own(module: ModuleType | ModuleSpec | None) -> bool:
    """Whether a module is neither optrial's, Python's nor an ordinary installation."""
    if isinstance(module, ModuleSpec):
        name, folders = module.name, module.submodule_search_locations
        file = module.origin if module.has_location else None
    elif isinstance(module, ModuleType):
        name, folders = module.__name__, vars(module).get("__path__")
        file = vars(module).get("__file__")
    else:
        return False
    place = file or next(iter(folders or ()), None)
    if name == "__main__" or not place:
        return name == "__main__"
    return not is_ours(name, place) and not is_installed(place)


@lru_cache(maxsize=10_000)
def is_installed(place: str) -> bool:
    """Whether a file or folder is part of Python, or of a package that an installer put there."""
    path = Path(os.path.normcase(os.path.realpath(place)))
    if not {"site-packages", "dist-packages"}.isdisjoint(path.parts):
        return True
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    roots = [*_python_folders(), *(top for entry in entries for top in _installed_in(entry))]
    return any(path.is_relative_to(root) for root in roots)


@cache
def _python_folders() -> list[Path]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    return _folders([*folders, os.path.join(sys.base_prefix, "DLLs"), site.getusersitepackages()])


@cache
def _installed_in(entry: str) -> list[Path]:
    """The packages that ``pip install --target`` has put into a folder on PYTHONPATH."""
    if not entry or entry.endswith("-packages"):
        return []
    found = metadata.distributions(path=[entry])
    installed = (each for each in found if each.read_text("INSTALLER"))
    tops = {file.parts[0] for each in installed for file in each.files or ()} - {".."}
    return _folders(os.path.join(entry, top) for top in tops)


def _folders(names: Iterable[str | None]) -> list[Path]:
    return [Path(os.path.normcase(os.path.realpath(name))) for name in names if name]
