"""The files that go with a MATLAB file."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from optcore.algorithms.adapters.inspection.data_files import named_files
from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.inspection.texts import BENCHMARK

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
    return found | {path for path in named_files(entry.parent, strings) if path.suffix != ".m"}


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
