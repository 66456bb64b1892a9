"""For each language, what its runner needs to know of the code: the `code` of a `CallSpec`."""

import inspect
from typing import Any, Literal, NamedTuple

MatlabKind = Literal["function", "script", "class", "platemo"]


class PythonCode(NamedTuple):
    """A function, or a class that is built and then run.

    Attributes:
        methods: The method that runs the search; or several, of which the trial finds the one.
        signatures: What the target takes, and then what that method takes.
        mentioned: The attributes, global names and constants in the code.
    """

    target: Any
    methods: tuple[str, ...]
    signatures: tuple[list[inspect.Parameter], list[inspect.Parameter]]
    mentioned: frozenset[Any]


class Slot(NamedTuple):
    """The span of a MATLAB file that holds the `value` assigned to some variables."""

    file: str
    start: int
    end: int
    names: tuple[str, ...]
    value: str


class MatlabCode(NamedTuple):
    """A MATLAB function, script or class, with the files that go with it.

    Attributes:
        order: The arguments of a function or of a constructor.
        texts, data: The files by relative path: the code as Octave must be given it, and the rest.
        slots: The assignments that a run may replace.
        stand_ins: The names by which it calls a benchmark.
        called: The functions that it calls and does not define.
        words: All names in it that are not variables.
        folders: Those that it may save files in.
        counters: The global variables in which it expects its objective to count evaluations.
        method: The name and the arguments of the method that runs a class.
    """

    entry: str
    kind: MatlabKind
    order: list[str]
    texts: dict[str, str]
    data: dict[str, bytes]
    slots: list[Slot]
    stand_ins: list[str]
    called: list[str]
    words: frozenset[str]
    folders: list[str]
    counters: list[str]
    method: tuple[str, list[str]]


class CCode(NamedTuple):
    """A C or C++ file, with the files that go with it.

    Attributes:
        units: The other files to compile, of which the linker takes what it needs.
        stand_ins: The names by which it calls a benchmark.
        benchmark_files: The benchmark's sources that it includes, which are replaced.
    """

    entry: str
    files: dict[str, bytes]
    units: list[str]
    stand_ins: list[str]
    benchmark_files: list[str]


class ProgramCode(NamedTuple):
    """A program, with the files that go with it and the command that runs it, if it needs one."""

    entry: str
    files: dict[str, bytes]
    interpreter: list[str]
