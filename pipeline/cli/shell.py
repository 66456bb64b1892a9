"""Commands for the user to paste into a shell."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable


def own_command(*words: str) -> str:
    """The optrial command, spelt so that it also works where its environment is not active."""
    script = shutil.which("optrial", path=sysconfig.get_path("scripts"))
    found = shutil.which("optrial")
    if found and (script is None or os.path.samefile(found, script)):
        return command_line(["optrial", *words])
    return command_line([script, *words] if script else [sys.executable, "-Pm", "pipeline", *words])


def command_line(words: Iterable[str], windows: bool = os.name == "nt") -> str:
    return " ".join(map(_for_windows if windows else shlex.quote, words))


def _for_windows(word: str) -> str:
    """Return a word in double quotes, the only ones that both cmd and PowerShell know."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    quoted = subprocess.list2cmdline([f" {word}"])  # the space makes it quote
    return f'"{quoted[2:]}'
