"""Importing from a bundle, on a machine that may not have the user's files."""

import importlib
import importlib.machinery
import multiprocessing
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import ModuleType

from filelock import FileLock

from pipeline.paths import joined
from pipeline.user_code.bundle import Bundle
from pipeline.user_code.dependencies.usage import Usage
from pipeline.user_code.dependencies.watching import watching
from pipeline.user_code.importing.finder import Finder, InheritedModules, Modules
from pipeline.user_code.importing.project_modules import RESERVED_MODULES


class Workspace:
    """A bundle made usable in this process.

    Its modules are visible only inside `active`, so that two users' folders can each have their
    own ``helpers.py``. Code always comes from the bundle: neither an edit during the study nor
    stale bytecode can put other code under the bundle's revision.

    The processes of a node share ``unpack_under``, and its maker removes it.

    Attributes:
        root: The entry's own folder if that holds the bundle's files, and otherwise `unpacked`.
        usage: What the code has used besides the bundle.
    """

    def __init__(self, bundle: Bundle, working_folder: Path, unpack_under: Path | None) -> None:
        self.bundle = bundle
        self._unpack_under = unpack_under
        self.root = Path(bundle.root)
        if not holds(self.root, bundle):
            self.root = self.unpacked
        modules = self._named_modules()
        self._entry = next(iter(modules), "")
        self._finder, self._path_entry = Finder(modules), InheritedModules(modules)
        self.usage = Usage(bundle, self.root, self._finder.names, working_folder, unpack_under)
        self._loaded: dict[str, ModuleType] = {}
        self._is_active = False
        self._known_workers: set[int | None] = set()

    @contextmanager
    def active(self) -> Iterator[None]:
        if self._is_active:
            yield
            return
        if not _joblib_workers() <= self._known_workers:
            _end_joblib_workers()
        names = self._finder.names
        hidden = {name: sys.modules.pop(name) for name in names if name in sys.modules}
        sys.modules.update(self._loaded)
        sys.meta_path.insert(0, self._finder)
        sys.path.append(self._path_entry)
        self._is_active = True
        try:
            with watching(self.usage):
                yield
        finally:
            self._is_active = False
            sys.path[:] = [entry for entry in sys.path if entry is not self._path_entry]
            sys.meta_path.remove(self._finder)
            self._loaded = {name: sys.modules.pop(name) for name in names if name in sys.modules}
            sys.modules.update(hidden)
            self._known_workers = _joblib_workers()

    def entry_module(self) -> ModuleType:
        """The user's own file as a module. Call it inside `active`."""
        return importlib.import_module(self._entry)

    def path(self, name: str) -> Path:
        """Where one of the bundle's files is."""
        return joined(self.root, name)

    @cached_property
    def unpacked(self) -> Path:
        """The entry's folder in a copy that no edit reaches: real files, for tracebacks, Numba's
        cache, programs, and code that opens data beside itself."""
        if self._unpack_under is None:
            self._temporary = tempfile.TemporaryDirectory(prefix="optrial-code-")
        return unpack(self.bundle, Path(self._unpack_under or self._temporary.name))

    def _named_modules(self) -> Modules:
        """The bundle's modules by name. The entry is renamed if it would hide another module."""
        bundle = self.bundle
        own, dot, _ = next(iter(bundle.modules), "").partition(".")
        taken = own in RESERVED_MODULES or (not dot and self._hides_another(own))
        modules: Modules = {}
        for name, file in bundle.modules.items():
            if taken and name.partition(".")[0] == own:
                name = name.replace(own, f"{own}_of_user", 1)
            source = bundle.files[file] if file.endswith(".py") else None
            modules[name] = str(self.path(file)), source
        return modules

    def _hides_another(self, name: str) -> bool:
        if not name.isidentifier():
            return True
        installed = importlib.machinery.PathFinder.find_spec(name)
        own = Path(self.bundle.root, self.bundle.entry)
        return bool(installed and installed.origin and Path(installed.origin) != own)


def holds(root: Path, bundle: Bundle) -> bool:
    """Whether a folder has all of the bundle's files, unchanged."""
    try:
        for name, content in bundle.files.items():
            path = joined(root, name)
            runs = name not in bundle.executable or path.stat().st_mode & 0o100
            if not runs or path.read_bytes() != content:
                return False
    except OSError:
        return False
    return True


def unpack(bundle: Bundle, under: Path) -> Path:
    """Write the bundle's files, unless another process has, and return the copy of its root."""
    depth = max((PurePosixPath(name).parts.count("..") for name in bundle.files), default=0)
    parts = PureWindowsPath(bundle.root).parts  # reads either kind of slash
    top = under / bundle.digest
    root, whole = top.joinpath(*parts[len(parts) - depth :]), top.with_suffix(".whole")
    root.mkdir(parents=True, exist_ok=True)
    with FileLock(top.with_suffix(".lock")):
        if not whole.exists():
            for name, content in bundle.files.items():
                path = joined(root, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
                if name in bundle.executable:
                    path.chmod(0o755)
            whole.touch()
    return root


def _joblib_workers() -> set[int | None]:
    """The process ids of joblib's workers, which keep the modules that they started with."""
    if "joblib" not in sys.modules:
        return set()
    return {p.pid for p in multiprocessing.active_children() if p.name.startswith("LokyProcess")}


def _end_joblib_workers() -> None:
    from joblib.externals.loky import get_reusable_executor

    get_reusable_executor(reuse=True).shutdown(wait=True)
