"""The working folder and the environment variables that users' code gets on a cluster's node.

A node has neither the driver's folder nor its environment, and sending both whole would give away
what the code never needed. So the driver sends the files and variables that the code names.
"""

import ast
import itertools
import os
import pickletools
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.user_code.bundle import MAX_BYTES, Bundle
from pipeline.user_code.dependencies.file_events import possible_files
from pipeline.user_code.importing.workspace import holds, unpack

_MOST_FILES = 10_000  # for one name
_LONGEST_NAME = 500
# These describe a machine or a job, so each node keeps its own.
_OF_THE_MACHINE = re.compile(
    r"(RAY|SLURMD?|PBS|CUDA|OMPI?|OPTRIAL|LD|DYLD|XDG|LC|CONDA|VIRTUAL)_[A-Z_]*"
    r"|PYTHON[A-Z_]*|LDFLAGS|CUDACXX|CUDAHOSTCXX"
    r"|PATH|HOME|HOSTNAME|USER|LOGNAME|SHELL|PWD|LANG|DISPLAY|TMPDIR|TEMP|TMP|_"
)


@dataclass(frozen=True)
class Surroundings:
    """Where workers work. On the driver's own machine the folder is all that they need.

    Attributes:
        inode: The folder's, by which a node knows that it shares it with the driver.
        files: Some of its files.
    """

    folder: str
    inode: int | None = None
    files: Bundle | None = None
    variables: dict[str, str] = field(default_factory=dict)

    def enter(self, unpack_under: Path) -> None:
        """Take on the folder and the variables. A node without the driver's files gets a copy."""
        for name, value in self.variables.items():
            if not os.path.isabs(os.environ.get(name, "")):  # a path is the node's own business
                os.environ[name] = value
        folder = Path(self.folder)
        if self.files is not None:
            is_there = os.access(folder, os.X_OK)
            if not (is_there and (folder.stat().st_ino == self.inode or holds(folder, self.files))):
                folder = unpack(self.files, unpack_under)
        os.chdir(folder)


def gather(folder: Path, names: Iterable[str], environment: Mapping[str, str]) -> Surroundings:
    """The surroundings for code that has these strings in it, each a possible name or pattern."""
    names = {name for name in names if len(name) < _LONGEST_NAME}
    variables = {
        name: environment[name]
        for name in names & environment.keys()
        if not _OF_THE_MACHINE.fullmatch(name)
    }
    contents: dict[str, bytes] = {}
    executable, room = set(), MAX_BYTES
    for path in _named_files(folder, names):
        name = Path(os.path.relpath(path, folder)).as_posix()
        with suppress(OSError):
            if name not in contents and (status := path.stat()).st_size <= room:
                contents[name] = path.read_bytes()
                room -= status.st_size
                if status.st_mode & 0o100:
                    executable.add(name)
    files = Bundle(str(folder), "", contents, {}, frozenset(executable), frozenset())
    return Surroundings(str(folder), folder.stat().st_ino, files, variables)


def strings_in(name: str, content: bytes) -> Iterator[str]:
    """The strings in a Python file or a pickle. A format string has ``*`` for each field."""
    if name.endswith(".pickle"):
        with suppress(ValueError):
            yield from (v for _, v, _ in pickletools.genops(content) if isinstance(v, str))
    elif name.endswith(".py"):
        yield from _strings(ast.parse(content))


def _strings(tree: ast.AST) -> Iterator[str]:
    """The strings in some code, except for its docstrings."""
    bare = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in bare:
            yield node.value
        elif isinstance(node, ast.JoinedStr):
            yield "".join(str(v.value) if isinstance(v, ast.Constant) else "*" for v in node.values)


def _named_files(folder: Path, names: set[str]) -> Iterator[Path]:
    """Yield the files that are named outright or in a command, then by a folder or a pattern."""
    words = sorted({word for name in names for word in possible_files(name) if _is_relative(word)})
    yield from (folder / word for word in words if os.path.isfile(folder / word))
    for name in sorted(filter(_is_relative, names)):
        pattern = re.sub(r"(\{[^{}]*\}|%\d*[sdg]|\*)+", "*", name)
        if os.path.isdir(folder / name):
            pattern = f"{name}/**/*"
        elif "*" not in pattern or not re.search(r"[./]", pattern) or not _is_relative(pattern):
            continue
        with suppress(OSError, ValueError, NotImplementedError):
            for path in itertools.islice(folder.glob(pattern), _MOST_FILES):
                unnamed = (part for part in path.relative_to(folder).parts if part not in name)
                if path.is_file() and not any(part.startswith((".", "__")) for part in unnamed):
                    yield path


def _is_relative(name: str) -> bool:
    """Whether it may be a relative path that says more than "here", "above" or "anything"."""
    return bool(re.search(r"\w", name)) and not os.path.isabs(name) and "\0" not in name
