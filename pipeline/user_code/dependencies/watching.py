"""Seeing what users' code imports and opens while it runs, and whose code it is."""

import operator
import os
import runpy
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib.machinery import ModuleSpec
from types import FrameType
from typing import Any

import optcore.evaluator
import optcore.user_model
from pipeline.user_code.dependencies import file_events
from pipeline.user_code.dependencies.usage import Usage
from pipeline.user_code.importing.finder import Finder
from pipeline.user_code.importing.outside_modules import find_spec
from pipeline.user_code.name_clashes import is_ours
from pipeline.user_code.places import is_installed, is_own

# Whatever runs below one of these is the problem's code, and not the algorithm's.
_CALLERS_OF_PROBLEMS = (optcore.evaluator.__name__, optcore.user_model.__name__)

_active: list[Usage] = []
"""The code that may be running. Of two, the first is the problem's."""


class _Thread(threading.local):
    runs_the_code = False
    is_in_hook = False


_thread = _Thread()


@contextmanager
def watching(usage: Usage) -> Iterator[None]:
    """Record in `usage` what its code does meanwhile. Enter a problem before an algorithm."""
    _install_hooks()
    outermost = not _active
    usage.files.begin_period()
    if outermost:
        after_bundles = sum(isinstance(finder, Finder) for finder in sys.meta_path)
        sys.meta_path.insert(after_bundles, _IMPORTS)
        sys.path.append(_CHILDREN)
        _thread.runs_the_code = True
    try:
        with usage.modules.visible(outermost):
            _active.append(usage)
            try:
                yield
            finally:
                _active[:] = [other for other in _active if other is not usage]
    finally:
        if outermost:
            _thread.runs_the_code = False
            sys.path[:] = [entry for entry in sys.path if entry is not _CHILDREN]
            sys.meta_path.remove(_IMPORTS)
        usage.settle()


@cache
def _install_hooks() -> None:
    sys.addaudithook(_audit)
    if hasattr(os, "register_at_fork"):
        spools: list[str] = []

        def before() -> None:
            spools[:] = [usage.spool() for usage in _owners(sys._getframe())]

        def in_child() -> None:
            _active.clear()
            for spool in spools:
                file_events.report_to(spool)

        os.register_at_fork(before=before, after_in_child=in_child)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if not _active or event not in file_events.EVENTS or _thread.is_in_hook:
        return
    _thread.is_in_hook = True
    try:
        frame = sys._getframe().f_back
        if _caller(frame) != "pipeline":
            with suppress(OSError, TypeError, ValueError):  # the call itself will say what is wrong
                uses, folder = list(file_events.EVENTS[event](*arguments)), os.getcwd()
                for usage in _owners(frame):
                    for use, name in uses:
                        usage.files.note(use, name, folder)
    finally:
        _thread.is_in_hook = False


class _Imports:
    """An entry for ``sys.meta_path`` that finds what the others do, and notes it."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, _target: object = None, /
    ) -> ModuleSpec | None:
        frame = sys._getframe(1)
        if not _active or _caller(frame) == "pipeline":
            return None
        spec = find_spec(name, path, skipped=self)
        owners = _owners(frame)
        if spec and is_own(spec):
            owners[0].modules.adopt(spec)
        while frame.f_back and str(frame.f_globals.get("__name__")).startswith(_IMPORTLIB):
            frame = frame.f_back
        if spec and _author(frame) == "user":
            owners[0].modules.packages.add(name.partition(".")[0])
        return spec


class _Children(str):
    """An entry for ``sys.path`` that names no folder. multiprocessing and joblib pickle the path
    for each process that they spawn, and unpickling this entry has that process report its files.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        spools = [usage.spool() for usage in _owners(sys._getframe())]
        return operator.getitem, (_RunFileEvents(spools), "__name__")

    def __deepcopy__(self, _memo: object) -> "_Children":
        return self


class _RunFileEvents:
    def __init__(self, spools: list[str]) -> None:
        self._spools = spools

    def __reduce__(self) -> tuple[Any, ...]:
        return runpy.run_path, (file_events.__file__, {"spools": self._spools})


_IMPORTLIB = ("importlib", "_frozen_importlib")
_IMPORTS, _CHILDREN = _Imports(), _Children("<optrial's record of files>")


def _owners(frame: FrameType | None) -> list[Usage]:
    """Whose doing a call is. In a thread of the user's own it may be either's."""
    if len(_active) < 2:
        return _active.copy()
    while frame:
        if str(frame.f_globals.get("__name__")).startswith(_CALLERS_OF_PROBLEMS):
            return _active[:1]
        frame = frame.f_back
    return _active[1:] if _thread.runs_the_code else _active.copy()


def _caller(frame: FrameType | None) -> str:
    """The author of the innermost frame that is not a library's."""
    while frame and _author(frame) == "library":
        frame = frame.f_back
    return _author(frame) if frame else "library"


def _author(frame: FrameType) -> str:
    """Who wrote a frame's code: "pipeline", "optcore", "library" or "user"."""
    return _author_of(str(frame.f_globals.get("__name__")), frame.f_globals.get("__file__"))


@cache
def _author_of(module: str, file: str | None) -> str:
    if is_ours(module, file):
        return "optcore" if module.startswith("optcore") else "pipeline"
    if module.startswith(_IMPORTLIB) or (file and is_installed(file)):
        return "library"
    return "user"
