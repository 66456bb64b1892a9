"""The user's modules that a bundle's code finds on the import path, and not in the bundle.

Each bundle imports them afresh from their source, and has them and its additions to ``sys.path``
to itself. So all that they read is seen, and neither stale bytecode, a notebook's earlier import
nor another bundle's module of the same name can stand in for what is on the disk.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple
from weakref import WeakKeyDictionary

from optcore.algorithms.adapters.libraries import INSTALL
from optcore.errors import ConfigError
from pipeline.user_code.dependencies.distributions import own_dependencies
from pipeline.user_code.dependencies.file_usage import content_state, file_state
from pipeline.user_code.importing.finder import Finder
from pipeline.user_code.importing.statements import packages_imported
from pipeline.user_code.places import is_installed, is_own

_COMPILED = tuple(EXTENSION_SUFFIXES)
# Debuggers are not installed, and must keep their modules while they step through a run.
_TOOLS = ("__", "_pydev", "pydev", "debugpy", "sitecustomize", "usercustomize")

#: The packages that a process can import only once: those that optrial's adapters hold on to, and
#: those that are found to have compiled modules.
_shared: set[str] = set(INSTALL)
_shared_states: WeakKeyDictionary[ModuleType, str | None] = WeakKeyDictionary()


class Loaded(NamedTuple):
    """A module's file and the hash of its content. `by_name` is false if the code led there."""

    path: Path
    state: str | None
    by_name: bool


class OutsideModules:
    """The outside modules of one bundle.

    Attributes:
        packages: The top-level names that the code and these modules import.
    """

    def __init__(self, bundled: frozenset[str], packages: set[str]) -> None:
        self.packages = packages
        self._bundled = bundled
        self._loaded: dict[str, Loaded] = {}
        self._names: set[str] = set()
        self._modules: dict[str, ModuleType] = {}
        self._front: list[str] = []
        self._back: list[str] = []
        self._given_path: list[str] = []
        self._callers: list[str] | None = None

    @contextmanager
    def visible(self, outermost: bool) -> Iterator[None]:
        """Put the modules and the additions to the path in place, and withdraw them afterwards."""
        if outermost and self._callers is None:
            self._callers = _own_modules()
        names = list(self._modules)
        if outermost and self._callers:
            names += self._callers
        hidden = {name: sys.modules.pop(name) for name in names if name in sys.modules}
        sys.modules.update(self._modules)
        self._given_path = given = sys.path.copy()
        sys.path[:] = [*self._front, *given, *self._back]
        try:
            yield
        finally:
            self._withdraw_path(given)
            own = [name for name in self._names if _top(name) not in _shared]
            self._modules = {name: sys.modules.pop(name) for name in own if name in sys.modules}
            sys.modules.update(hidden)

    def adopt(self, spec: ModuleSpec) -> None:
        """Take a module of the user's that is about to be imported."""
        top = _top(spec.name)
        if top in own_dependencies():
            return
        self._names.add(spec.name)
        if not spec.has_location:
            return
        path = Path(os.path.abspath(str(spec.origin)))
        added = (os.path.abspath(entry) for entry in sys.path if entry not in self._given_path)
        by_name = top not in self._bundled and not any(map(path.is_relative_to, added))
        if type(spec.loader) is SourceFileLoader:
            spec.loader = _FromSource(spec.name, str(path), self, by_name)
            return
        self._loaded[spec.name] = Loaded(path, file_state(path), by_name)
        if path.name.endswith(_COMPILED):
            _shared.add(top)

    def note_source(self, name: str, path: Path, source: bytes, by_name: bool) -> None:
        self._loaded[name] = Loaded(path, content_state(path.name, source), by_name)
        with suppress(ConfigError):  # importing it will tell of the mistake
            self.packages |= packages_imported(path, source)

    def loaded(self) -> dict[str, Loaded]:
        """The modules that the code has imported, with all of each shared package that it uses."""
        found = dict(self._loaded)
        shared = [top for top in self.packages & _shared if is_own(sys.modules.get(top))]
        if not shared:
            return found
        for name, module in list(sys.modules.items()):
            if _top(name) in shared and name not in found and (file := _file_of(module)):
                if module not in _shared_states:
                    _shared_states[module] = file_state(Path(file))
                found[name] = Loaded(Path(file), _shared_states[module], by_name=False)
        return found

    def _withdraw_path(self, given: list[str]) -> None:
        """Take the code's additions off the import path, but leave those of libraries."""
        if sys.path == [*self._front, *given, *self._back]:
            sys.path[:] = given
            return
        added = [entry for entry in dict.fromkeys(sys.path) if entry not in given]
        kept = [entry for entry in added if is_installed(str(entry))]
        own = [entry for entry in added if entry not in kept]
        end = max((sys.path.index(entry) for entry in given if entry in sys.path), default=0)
        self._front = [entry for entry in own if sys.path.index(entry) < end]
        self._back = [entry for entry in own if entry not in self._front]
        sys.path[:] = [*given, *kept]


class _FromSource(SourceFileLoader):
    """A loader that always compiles a module's source.

    Python would trust bytecode whose source has the same size and second, as after a quick edit.
    """

    def __init__(self, name: str, path: str, owner: OutsideModules, by_name: bool) -> None:
        super().__init__(name, path)
        self._owner, self._by_name = owner, by_name

    def get_code(self, fullname: str) -> CodeType:
        source = Path(self.path).read_bytes()
        self._owner.note_source(self.name, Path(self.path), source, self._by_name)
        return compile(source, self.path, "exec", dont_inherit=True)


def find_spec(name: str, path: Sequence[str] | None, skipped: object = None) -> ModuleSpec | None:
    """What Python's own finders and those of editable installations give for a name."""
    for finder in list(sys.meta_path):
        is_usable = finder is not skipped and not isinstance(finder, Finder)
        if is_usable and hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path)):
            return spec
    return None


def locate(name: str) -> ModuleSpec | None:
    """Where a module would be imported from now. Nothing is imported."""
    top, *parts = name.split(".")
    spec = find_spec(top, None)
    for part in parts:
        if spec:
            spec = PathFinder.find_spec(part, list(spec.submodule_search_locations or ()))
    return spec


def _own_modules() -> list[str]:
    """The user's modules that this process had imported before the study."""
    modules = dict(sys.modules)
    tops = {name for name in modules if "." not in name} - sys.stdlib_module_names - _shared
    own = {top for top in tops if not top.startswith(_TOOLS) and is_own(modules[top])}
    own -= own_dependencies()
    names = [name for name in modules if _top(name) in own]
    _shared.update(_top(name) for name in names if _file_of(modules[name]).endswith(_COMPILED))
    return [name for name in names if _top(name) not in _shared]


def _file_of(module: object) -> str:
    return getattr(module, "__dict__", {}).get("__file__") or ""


def _top(name: str) -> str:
    return name.partition(".")[0]
