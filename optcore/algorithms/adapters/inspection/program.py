"""Inspecting a program that speaks optrial's binary protocol."""

import re
import shlex
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath

from optcore.algorithms.adapters.code_records import ProgramCode
from optcore.algorithms.adapters.inspection.c_code import TOLD_EVERYTHING
from optcore.algorithms.adapters.inspection.data_files import named_files
from optcore.algorithms.adapters.inspection.texts import RANDOM, digest_of, refuse_gaps
from optcore.algorithms.adapters.spec import REVISION, CallSpec
from optcore.errors import ConfigError
from optcore.wording import listed

_INTERPRETERS = {
    ".r": ["Rscript"],
    ".jl": ["julia"],
    ".jar": ["java", "-jar"],
    ".js": ["node"],
    ".py": ["python3"],
}


def companions(entry: Path, read: Callable[[Path], bytes]) -> set[Path]:
    """Return a program, and the files near it that it names if it is a script."""
    found, waiting = set(), {entry}
    while waiting:
        found |= waiting
        scripts = [read(path) for path in waiting if path.suffix == entry.suffix]
        texts = [content.decode("latin-1") for content in scripts if b"\0" not in content]
        strings = (string for text in texts for string in re.findall(r"[\w./\\%+-]+", text))
        waiting = named_files(entry.parent, strings) - found
    return found


def inspect_program(entry: str, files: Mapping[str, bytes], origin: str) -> CallSpec:
    """Return how to start `entry`, one of the files."""
    text, path = files[entry].decode("latin-1"), PurePosixPath(entry)
    if text.startswith("#!"):  # Read here, so that Windows line ends do no harm.
        interpreter = shlex.split(text.splitlines()[0][2:])
        if interpreter and PurePosixPath(interpreter[0]).name == "env":
            interpreter = [word for word in interpreter[1:] if word != "-S"]
    else:
        interpreter = _INTERPRETERS.get(path.suffix.lower(), [])
    if interpreter and not shutil.which(interpreter[0]):
        raise ConfigError(f"{entry} needs {interpreter[0]}, which is not on the PATH")
    if "\0" not in text:
        refuse_gaps(entry, re.sub("#.*", "", text))
        if not interpreter:
            raise ConfigError(f"{entry} needs a first line such as #!/usr/bin/env Rscript")
    remark = f"run by {interpreter[0]}" if interpreter else "run as a program"
    if others := sorted(files.keys() - {entry}):
        remark += f", with {listed(others, 7)}"
    return CallSpec(
        path.stem,
        "program",
        ProgramCode(entry, dict(files), interpreter),
        (),
        revision=f"{REVISION}+{digest_of(files)}",
        origin=origin,
        implied=TOLD_EVERYTHING,
        is_random="\0" in text or bool(RANDOM.search(text)),
        takes_any_setting=True,
        remarks=(remark,),
    )
