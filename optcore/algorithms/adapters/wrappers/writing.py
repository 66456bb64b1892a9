"""Writing a wrapper beside the file that it wraps."""

import os
import shlex
from pathlib import Path

from optcore.algorithms.adapters.inspection.files import FileId, file_id
from optcore.algorithms.adapters.inspection.texts import GAP, gap_lines
from optcore.algorithms.adapters.toolchains import C_SUFFIXES
from optcore.algorithms.adapters.wrappers.for_c import c_wrapper
from optcore.algorithms.adapters.wrappers.for_matlab import matlab_wrapper
from optcore.algorithms.adapters.wrappers.for_python import python_wrapper
from optcore.algorithms.adapters.wrappers.for_r import r_wrapper
from optcore.errors import ConfigError

_WRITERS = {
    "python": (python_wrapper, (".py",)),
    "matlab": (matlab_wrapper, (".m",)),
    "c": (c_wrapper, C_SUFFIXES),
    "program": (r_wrapper, (".R", ".r")),
}


def write_wrapper(id: str, out: str) -> str:
    """Write a new file that calls the algorithm in another, and return what to do next."""
    file = _file_to_wrap(id)
    source, target = Path(file.path).expanduser(), Path(out).expanduser()
    write, suffixes = _WRITERS[file.language]
    if file.language == "c" and source.suffix != ".c":
        suffixes = C_SUFFIXES[1:]
    if target.suffix not in suffixes:
        raise ConfigError(f"the wrapper of {source.name} must end in {suffixes[0]}, unlike {out}")
    if not source.is_file():
        raise ConfigError(f"no file {file.path}")
    if not target.parent.is_dir():
        raise ConfigError(f"no folder {target.parent}")
    path = Path(os.path.relpath(source, target.parent)).as_posix()
    text = write(file._replace(path=str(source)), path, target.stem)
    try:
        with target.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise ConfigError(f"will not replace {out}; choose another name") from None
    except OSError as error:
        raise ConfigError(f"cannot write {out}: {error.strerror}") from None
    lines = gap_lines(text)
    todo = f"Replace {GAP} in {lines}" if lines else "Check it"
    algorithm = shlex.quote(f"algorithms={FileId(file.language, out).whole}")
    return f"Wrote {out}. {todo}, and then use {algorithm}"


def _file_to_wrap(id: str) -> FileId:
    file = file_id(id) or FileId("program", id)
    if file.language == "program" and not file.path.lower().endswith(".r"):
        raise ConfigError(
            f"optrial wrap writes Python, MATLAB, C, C++ and R, and {file.path} is none of them; "
            "let it speak the protocol in the manual's page on other languages, as program:PATH"
        )
    return file
