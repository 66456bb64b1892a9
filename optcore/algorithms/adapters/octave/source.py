"""Reading a MATLAB file: its arguments, and the files that go with it."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from optcore.algorithms.adapters.roles import NoDefault, Parameter, with_fields
from optcore.decoding import NotTextError, decode
from optcore.errors import ConfigError

_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}[ \t]*$", re.M | re.S)
_TEXT = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"[^"\n]*\""""
_TEXT_OR_COMMENT = re.compile(rf"({_TEXT})|\.\.\..*\n|[%#].*")
_HEADER = re.compile(r"\s*function\b\s*(?:(?:\[[^\]]*\]|\w+)\s*=\s*)?\w+[ \t]*(?:\(([^)]*)\))?")
_COMPUTED_NAME = re.compile(r"\b(?:feval|str2func|eval)\s*\(\s*(?:\[|sprintf|strcat)")
_NAMED_BY_STEM = (".m", ".mat", ".mex", ".oct")
_OPENING_A_FOLDER = {
    *("addpath", "cd", "run", "source", "fullfile", "fopen", "load", "importdata", "fileread"),
    *("dlmread", "csvread", "textread", "xlsread", "imread", "readmatrix", "readtable"),
}


def text_of(content: bytes) -> str:
    """Decode a file. Only its comments and strings can be other than ASCII, so any guess serves."""
    try:
        text = decode(content)[0]
    except NotTextError:
        text = content.decode("latin-1")
    return re.sub(r"\r\n?", "\n", text)


def code_of(content: bytes) -> str:
    """Return the file without comments, and with continued lines joined."""
    text = _BLOCK_COMMENT.sub("", text_of(content))
    return _TEXT_OR_COMMENT.sub(lambda found: found[1] or " ", text)


def words_of(code: str) -> set[str]:
    return set(re.findall(r"[A-Za-z]\w*", code))


def arguments(name: str, code: str) -> list[str]:
    """Return the names of the arguments of the file's first function, without `varargin`."""
    header = _HEADER.match(code)
    if not header:
        raise ConfigError(
            f"{name} is a script, and an algorithm must be a function; begin it with a line such "
            "as `function best = search(N, MaxIt, lb, ub, dim, fobj)`, and take those from there"
        )
    listed = [word.strip() for word in (header[1] or "").split(",") if word.strip()]
    return [f"ignored{i + 1}" if w == "~" else w for i, w in enumerate(listed) if w != "varargin"]


def parameters(name: str, code: str) -> list[Parameter]:
    """Return the arguments, with each structure replaced by the fields that the file reads."""
    found = []
    for place, argument in enumerate(arguments(name, code), 1):
        default = NoDefault.REQUIRED
        if len(re.findall(rf"(?<![\w.]){argument}\b", code)) < 2:
            default = NoDefault.UNUSED
        elif _is_optional(argument, place, code):
            default = NoDefault.OPTIONAL
        access = rf"(?<![\w.]){argument}\.([A-Za-z]\w*)"
        spared = re.findall(rf"{access}\s*=(?!=)", code)
        spared += re.findall(rf"isfield\s*\(\s*{argument}\s*,\s*['\"](\w+)", code)
        fields = {field: field not in spared for field in re.findall(access, code)}
        found += with_fields(Parameter(argument, default), fields)
    return found


def _is_optional(argument: str, place: int, code: str) -> bool:
    if re.search(rf"\b(?:exist\s*\(\s*['\"]|isempty\s*\(\s*){argument}\b", code):
        return True
    tests = re.findall(r"\bnargin\s*(<=|<|==|>=|>)\s*(\d+)", code)
    return any(place > int(count) - (sign in ("<", ">=")) for sign, count in tests)


def companions(entry: Path, read: Callable[[Path], bytes]) -> set[Path]:
    """Return a file and the functions and data beside it that it names, directly or not.

    Subfolders count if they are `private` or are named too. Other algorithms thus stay out: their
    folders hold other files of the same names, and editing one must not rerun the rest.
    """
    found, waiting = {entry}, {entry}
    words, computed = {"private"}, False
    while waiting:
        for path in waiting:
            if path.suffix == ".m":
                code = code_of(read(path))
                words |= words_of(code) | set(re.findall(r"[\w.-]+", code))
                computed = computed or bool(_COMPUTED_NAME.search(code))
        waiting = {
            path
            for path in set(_nearby(entry.parent, words)) - found
            if (path.stem if path.suffix in _NAMED_BY_STEM else path.name) in words
            or (computed and path.suffix == ".m")
        }
        found |= waiting
    return found


def _nearby(folder: Path, words: set[str]) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.is_file():
            yield path
        elif path.is_dir() and not (path.is_symlink() or path.name.startswith(".")):
            implicit = path.name == "private" or path.name[0] in "+@"
            named = path.name.lstrip("+@") in words and (implicit or words & _OPENING_A_FOLDER)
            if named or "genpath" in words:
                yield from _nearby(path, words)
