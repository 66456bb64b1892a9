"""The files that go with a MATLAB file."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from optcore.algorithms.adapters.inspection.data_files import named_files
from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.inspection.matlab.drivers import calls_of
from optcore.algorithms.adapters.inspection.matlab.signatures import signature_of
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.inspection.texts import BENCHMARK
from optcore.errors import ConfigError

PROBLEM_TABLE = "Cal_par"
"""The function from which entries of the CEC 2020 constrained set learn the box."""

PLATEMO_CLASSES = ("ALGORITHM", "PROBLEM", "SOLUTION")

_COMPUTED_NAME = re.compile(
    r"\b(?:feval|str2func)\s*\(\s*(?:\[|sprintf|strcat)|\beval\s*\((?!\W*load)"
)
_NAMED_BY_STEM = (".m", ".mat", ".mex", ".oct")
_OPENING_A_FOLDER = {
    *("addpath", "cd", "run", "source", "fullfile", "fopen", "load", "importdata", "fileread"),
    *("dlmread", "csvread", "textread", "xlsread", "imread", "readmatrix", "readtable"),
}


def companions(entry: Path, read: Callable[[Path], bytes]) -> set[Path]:
    """Return a file and the functions and data beside it that it names, directly or not.

    Subfolders count if they are `private` or are named too. Other algorithms thus stay out: their
    folders hold other files of the same names, and editing one must not rerun the rest. So do the
    functions for which optrial has stand-ins.
    """
    found, waiting = {entry}, {entry}
    words, strings, computed = {"private"}, set[str](), False
    while waiting:
        for path in waiting:
            if path.suffix == ".m":
                code = syntax.code_of(syntax.text_of(path.name, read(path)))
                words |= syntax.words_of(code) | set(re.findall(r"[\w.-]+", code))
                strings.update(syntax.strings_of(code))
                computed = computed or bool(_COMPUTED_NAME.search(code))
        nearby = set(_nearby(entry.parent, words))
        if "ALGORITHM" in words:
            nearby.update(_platemo_utilities(entry))
        waiting = {
            path
            for path in nearby - found
            if (path.stem if path.suffix in _NAMED_BY_STEM else path.name) in words
            or (computed and path.suffix == ".m")
        }
        waiting = {path for path in waiting if not _has_stand_in(path.stem)}
        found |= waiting
    found |= {path for path in named_files(entry.parent, strings) if path.suffix != ".m"}
    return found | set(_drivers(entry, syntax.text_of(entry.name, read(entry))))


def _drivers(entry: Path, text: str) -> Iterator[Path]:
    """The files beside a function or a class that call it, if it has arguments left to fill."""
    statements = syntax.statements_of(text)
    if not statements or not statements[0].text.startswith(("function", "classdef")):
        return
    is_class = statements[0].text.startswith("classdef")
    headers = {header[0]: one.function for one in statements if (header := syntax.header_of(one))}
    function = headers.get(entry.stem) if is_class else min(headers.values(), default=None)
    parameters = signature_of(text, function).parameters if function else []
    if {p.name for p in parameters if p.required} - read_roles(parameters, {}).keys():
        for path in entry.parent.glob("*.m"):
            with suppress(ConfigError, OSError):
                content = path.read_bytes()
                is_named = entry.stem.encode() in content
                if is_named and any(calls_of(entry.stem, syntax.text_of(path.name, content))):
                    yield path


def _has_stand_in(name: str) -> bool:
    return bool(BENCHMARK.fullmatch(name)) or name in (PROBLEM_TABLE, *PLATEMO_CLASSES)


def _nearby(folder: Path, words: set[str]) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.is_file():
            yield path
        elif path.is_dir() and not (path.is_symlink() or path.name.startswith(".")):
            implicit = path.name == "private" or path.name[0] in "+@"
            named = path.name.lstrip("+@") in words and (implicit or words & _OPENING_A_FOLDER)
            if named or "genpath" in words:
                yield from _nearby(path, words)


def _platemo_utilities(entry: Path) -> Iterator[Path]:
    """PlatEMO keeps the operators that its algorithms share in one folder above them."""
    for folder in entry.parents[:3]:
        yield from (folder / "Utility functions").glob("*.m")
