"""Finding Octave and the compilers, and their versions."""

import os
import re
import shlex
import shutil
import subprocess
from functools import cache

from optcore.errors import ConfigError

C_SUFFIXES = (".c", ".cpp", ".cc", ".cxx")

_OCTAVE_OPTIONS = ("--quiet", "--norc", "--no-history", "--no-window-system", "--no-line-editing")


def octave_command() -> list[str]:
    """Return the command that starts Octave."""
    program = shutil.which("octave-cli") or shutil.which("octave")
    if not program:
        raise ConfigError(
            "a .m file needs GNU Octave, which is not on the PATH; install it with `sudo apt "
            "install octave`, `brew install octave` or `winget install GNU.Octave`"
        )
    return [program, *_OCTAVE_OPTIONS]


def octave_version() -> str:
    """Return Octave's version, and that of its statistics package if it has one."""
    script = (
        "printf('optrial %s', version()); for p = pkg('list') if strcmp(p{1}.name, 'statistics') "
        "printf('+statistics-%s', p{1}.version); end; end; disp('')"
    )
    return _answer(r"optrial (\S+)", *octave_command(), "--eval", script)


def compiler_command(file: str) -> list[str]:
    """Return the command that compiles a file: that in CC or CXX, or else the system's."""
    is_c = file.endswith(".c")
    variable, usual = ("CC", ["cc", "gcc", "clang"]) if is_c else ("CXX", ["c++", "g++", "clang++"])
    if not hasattr(os, "fork"):
        raise ConfigError(f"{file} needs Linux or macOS; on Windows use WSL, or program:PATH")
    command = shlex.split(os.environ.get(variable, "")) or list(filter(shutil.which, usual))[:1]
    if not (command and shutil.which(command[0])):
        raise ConfigError(
            f"{file} needs a {'C' if is_c else 'C++'} compiler, and none is on the PATH or in "
            f"{variable}; install one with `sudo apt install g++` or `xcode-select --install`"
        )
    return command


def compiler_version(file: str) -> str:
    """Return the name and the version of the compiler for a file, as "gcc 12.2.0"."""
    text = _answer(r"(?s)(.*\d\.\d.*)", *compiler_command(file), "--version")
    number = re.findall(r"\d+\.\d+(?:\.\d+)?", text)[0]
    return f"{'clang' if 'clang' in text else 'gcc'} {number}"


@cache
def _answer(pattern: str, *command: str) -> str:
    answer = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    if found := re.search(pattern, answer.stdout.decode(errors="replace")):
        return found[1]
    said = " ".join(answer.stderr.decode(errors="replace").split())
    raise ConfigError(f"{command[0]} does not start: {said[-300:]}")
