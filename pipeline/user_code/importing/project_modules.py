"""The modules that a Python file needs from the user's project."""

import os
import site
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from pathlib import Path
from typing import NamedTuple

from pipeline.user_code.importing.finder import Finder
from pipeline.user_code.importing.statements import imports_of
from pipeline.user_code.name_clashes import is_ours

# A file of the user's never stands in for one of these, whatever it is called.
RESERVED_MODULES = sys.stdlib_module_names | {"optcore", "pipeline"}


class _Module(NamedTuple):
    path: Path
    folder: Path  # where its dotted name starts

    @property
    def parts(self) -> tuple[str, ...]:
        *package, file = self.path.relative_to(self.folder).parts
        stem = file.removesuffix(".py") if file.endswith(".py") else file.partition(".")[0]
        return tuple(package) if package and stem == "__init__" else (*package, stem)


class ImportSearch:
    """Follows the imports of ``entry`` and of the ``listed`` files, reading each module found.

    Beside a script a module wins over an installed one, and that over one in an outer folder.

    Attributes:
        modules: By name, with the entry first.
        unhashed: See `Bundle`.
    """

    def __init__(
        self,
        entry: Path,
        listed: Sequence[Path],
        folders: Sequence[Path],
        read: Callable[[Path], bytes],
    ) -> None:
        self.modules: dict[str, Path] = {}
        self._home, self._read = entry.parent, read
        self._further: list[_Module] = []
        levels = _levels_up(entry, read(entry)) if entry.suffix == ".py" else 0
        top = above_packages(entry.parents[min(levels, len(entry.parents) - 1)])
        outer = dict.fromkeys(folder.resolve() for folder in (top, *folders))
        self._outer = [path for path in outer if path != self._home and path.anchor == top.anchor]

        # First the source files beside the entry, which always enter the digest.
        own = top if levels else self._home
        if entry.suffix == ".py":
            self._add(_Module(entry, own))
            self._further += _modules_in(own, _Module(entry, own).parts[:-1])
        for path in listed:
            inside = [f for f in (own, *self._outer) if path.is_relative_to(f)]
            if inside and path.name.endswith((".py", *EXTENSION_SUFFIXES)):
                self._add(_Module(path, inside[0]))
        near = set(self.modules.values())
        while self._further:
            self._add(self._further.pop())
        further = set() if levels else set(self.modules.values()) - near
        edits_path = any(b"sys.path" in read(path) for path in near if path.suffix == ".py")
        self.unhashed = {path for path in further if edits_path or self._is_on_hand(path, near)}

    def _is_on_hand(self, path: Path, near: set[Path]) -> bool:
        """Whether it is an extension that Python finds unaided, in its package or on the path."""
        if path.suffix == ".py" or not path.is_relative_to(self._home):
            return False
        return path.with_name("__init__.py") in near or self._home in _folders_on_path()

    def _add(self, module: _Module) -> None:
        path, folder = module
        name = ".".join(part.replace(".", "_") for part in module.parts)
        if name in self.modules:
            return
        self.modules[name] = path
        source = self._read(path)
        if path.suffix != ".py":
            return
        package = path.parent.relative_to(folder).parts
        for parts, level, idle, _ in imports_of(path, source):
            base = package[: len(package) - level + 1] if level else ()
            if not base and parts[0] in RESERVED_MODULES:
                continue
            found = list(_modules_in(folder if base else self._home, (*base, *parts)))
            if (
                found
                and not base
                and folder != self._home
                and _is_installed(parts[0], [self._home])
            ):
                continue  # In a package, cma.py may import the cma that it wraps.
            for other in found:
                if other.path.suffix == ".py":
                    self._add(other)
                elif not idle:
                    self._further.append(other)
            if not (found or base or idle):
                self._further += self._outside(parts)

    def _outside(self, parts: tuple[str, ...]) -> list[_Module]:
        for folder in self._outer:
            if found := list(_modules_in(folder, parts)):
                ours = is_ours(parts[0], str(found[0].path))
                return [] if ours or _is_installed(parts[0], self._outer) else found
        return []


def _modules_in(folder: Path, parts: Sequence[str]) -> Iterator[_Module]:
    """The files under ``folder`` that importing this name runs, its packages included."""
    inner = folder
    for name in parts:
        for file in (f"{name}/__init__.py", *(name + end for end in (".py", *EXTENSION_SUFFIXES))):
            if (inner / file).is_file():
                yield _Module(inner / file, folder)
                break
        inner /= name


def _levels_up(entry: Path, source: bytes) -> int:
    """How many packages the entry must be inside for its relative imports to work."""
    needed = (i.level for i in imports_of(entry, source) if not (i.idle or i.tried))
    return max(needed, default=0)


def above_packages(folder: Path) -> Path:
    while (folder / "__init__.py").is_file() and folder != folder.parent:
        folder = folder.parent
    return folder


def _is_installed(name: str, project: Sequence[Path]) -> bool:
    """Whether the environment has the module. That Python happens to have been started in one of
    the ``project``'s folders does not count, since workers are not."""
    by_chance = set(project) - _folders_on_path()
    entries = [entry for entry in sys.path if Path(entry).resolve() not in by_chance]
    others = [f for f in sys.meta_path if f is not PathFinder and not isinstance(f, Finder)]
    spec = PathFinder.find_spec(name, entries)
    if spec and (spec.origin or _folders_on_path() & set(project)):
        return not is_ours(name, spec.origin)
    return any(hasattr(finder, "find_spec") and finder.find_spec(name, None) for finder in others)


def _folders_on_path() -> set[Path]:
    """Those that PYTHONPATH and editable installations name."""
    folders = [Path(entry) for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry]
    for packages in map(Path, (*site.getsitepackages(), site.getusersitepackages())):
        for file in packages.glob("*.pth"):
            with suppress(OSError, ValueError):
                lines = file.read_text(encoding="utf-8").splitlines()
                folders += [packages / line for line in lines if os.path.isdir(packages / line)]
    return {folder.resolve() for folder in folders}
