"""Importing modules from source held in memory, in this process and in those that it starts.

A started process runs this file by its path, so it imports nothing but the standard library.
"""

import importlib.machinery
import importlib.util
import operator
import runpy
import sys
from types import CodeType
from typing import Any

Modules = dict[str, tuple[str, bytes | None]]
"""By name, a module's path and its source, or None for a compiled extension."""


class Finder:
    """An entry for ``sys.meta_path`` that imports these modules."""

    def __init__(self, modules: Modules) -> None:
        self.modules = modules
        packages = (name.rsplit(".", n)[0] for name in modules for n in range(name.count(".") + 1))
        self.names = frozenset(packages)

    def find_spec(
        self, name: str, _path: object = None, _target: object = None, /
    ) -> importlib.machinery.ModuleSpec | None:
        if name in self.modules:
            path, source = self.modules[name]
            loader = None if source is None else _HeldSource(name, path, source)
            return importlib.util.spec_from_file_location(name, path, loader=loader)
        if name in self.names:  # a folder without __init__.py
            return importlib.machinery.ModuleSpec(name, None, is_package=True)
        return None


class InheritedModules(str):
    """An entry for ``sys.path`` that names no folder, and passes a finder on to child processes.

    multiprocessing and joblib pickle ``sys.path`` for each process that they spawn, and unpickling
    this entry installs the finder there. Putting the real folder on the path instead would let the
    child run edited code, and let a file called ``random.py`` break it.
    """

    modules: Modules

    def __new__(cls, modules: Modules) -> "InheritedModules":
        entry = super().__new__(cls, f"<optrial's modules {id(modules)}>")
        entry.modules = modules
        return entry

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, (_RunThisFile(self.modules), "path_entry")

    def __deepcopy__(self, _memo: object) -> "InheritedModules":
        return self


class _RunThisFile:
    def __init__(self, modules: Modules) -> None:
        self._modules = modules

    def __reduce__(self) -> tuple[Any, ...]:
        return runpy.run_path, (__file__, {"inherited": self._modules})


class _HeldSource(importlib.machinery.SourceFileLoader):
    def __init__(self, name: str, path: str, source: bytes) -> None:
        super().__init__(name, path)
        self._source = source

    def get_code(self, fullname: str) -> CodeType:
        return compile(self._source, self.path, "exec", dont_inherit=True)


if inherited := globals().get("inherited"):
    sys.meta_path.insert(0, Finder(inherited))
    path_entry = InheritedModules(inherited)
