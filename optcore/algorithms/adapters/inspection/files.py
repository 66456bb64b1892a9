"""The ids that name an algorithm's file, and what reads each language but Python."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path, PurePath
from typing import NamedTuple

from optcore.algorithms.adapters.inspection import c_code, program
from optcore.algorithms.adapters.inspection.matlab import companions, reader
from optcore.algorithms.adapters.spec import CallSpec
from optcore.algorithms.adapters.toolchains import C_SUFFIXES

_PYTHON = re.compile(r"(.+\.(py|ipynb))(?::{1,2}(\w+))?")
_PROGRAM = "program:"


class Language(NamedTuple):
    """How to find the files that go with an entry, and how to read them all."""

    companions: Callable[[Path, Callable[[Path], bytes]], set[Path]]
    inspect: Callable[[str, Mapping[str, bytes], str], CallSpec]


LANGUAGES = {
    "matlab": Language(companions.companions, reader.inspect_matlab),
    "c": Language(c_code.companions, c_code.inspect_c),
    "program": Language(program.companions, program.inspect_program),
}


class FileId(NamedTuple):
    """An id such as `gwo.py:GWO`, in parts. `language` is "python" or one of `LANGUAGES`."""

    language: str
    path: str
    name: str = ""

    @property
    def whole(self) -> str:
        prefix = _PROGRAM if self.language == "program" else ""
        return f"{prefix}{self.path}:{self.name}" if self.name else prefix + self.path

    @property
    def label(self) -> str:
        return self.name or PurePath(self.path).stem


def file_id(id: str) -> FileId | None:
    """Return the parts of an id, if it names a file."""
    if id.startswith(_PROGRAM):
        return FileId("program", id.removeprefix(_PROGRAM))
    if found := _PYTHON.fullmatch(id):
        return FileId("python", found[1], found[3] or "")
    if id.endswith(".m"):
        return FileId("matlab", id)
    return FileId("c", id) if id.endswith(C_SUFFIXES) else None
