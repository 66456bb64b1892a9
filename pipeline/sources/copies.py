"""The copies of users' files in ``sources/``, which hold no secret.

A value from the environment is replaced by the name of its variable, and put back when the copy is
used. A file with a password in it cannot be restored in that way, so it has no copy.
"""

import hashlib
import os
import re
from pathlib import Path

from optcore.errors import ConfigError
from pipeline.credentials import known_secrets, written_passwords
from pipeline.sources.index import SOURCES, Code, StoredFile, write_once
from stats.errors import reading

_STAND_IN = re.compile(r"\$\{oc\.env:(.+)\}")
# Code may take these from the environment by itself, and a copy of an object then holds them.
_SECRET_VARIABLE = re.compile(r"PASSW|SECRET|TOKEN$|_KEY$|APIKEY", re.IGNORECASE)
_SHORTEST_TOKEN = 8


class MissingFileError(ConfigError):
    """A file that a run needs is neither stored nor at hand."""


def store_copy(study: Path, content: bytes, executable: bool = False) -> StoredFile:
    """Put a file's content into the study, and return its record."""
    sha256 = _hash(content)
    secrets = {os.fsencode(value): stand_in for value, stand_in in _secrets().items()}
    found = sorted((secret for secret in secrets if secret in content), key=len, reverse=True)
    pieces = re.split(b"(%b)" % b"|".join(map(re.escape, found)), content) if found else [content]
    copy, gaps = bytearray(pieces[0]), []
    for secret, rest in zip(pieces[1::2], pieces[2::2], strict=True):
        variable = _STAND_IN.fullmatch(secrets[secret])
        if not variable or os.fsencode(os.environ.get(variable[1], "")) != secret:
            return StoredFile(sha256, None, executable)
        gaps.append((len(copy), variable[1]))
        copy += _stand_in(variable[1]) + rest
    if written_passwords(copy):
        return StoredFile(sha256, None, executable)
    name = f"files/{_hash(copy) if gaps else sha256}"
    write_once(study / SOURCES / name, bytes(copy))
    return StoredFile(sha256, name, executable, tuple(gaps))


def stored_bytes(study: Path, name: str, file: StoredFile) -> bytes:
    """Return the copy of the file `name` as it is stored, or raise `MissingFileError`."""
    if file.copy is None:
        raise MissingFileError(
            f"the study has no copy of {name}, because it holds a password; put the file back "
            f"(its SHA-256 is {file.sha256})"
        )
    path = study / SOURCES / file.copy
    with reading(path):
        content = path.read_bytes() if path.is_file() else None
    if content is None or not (file.gaps or _hash(content) == file.sha256):
        raise MissingFileError(f"{path}, the study's copy of {name}, is missing or has changed")
    return content


def restored_bytes(study: Path, name: str, file: StoredFile) -> bytes:
    """Return the content that the user's file had, or raise `MissingFileError`."""
    content = stored_bytes(study, name, file)
    for place, variable in reversed(file.gaps):
        value = os.fsencode(os.environ.get(variable, ""))
        content = content[:place] + value + content[place + len(_stand_in(variable)) :]
    if file.gaps and _hash(content) != file.sha256:
        variables = " and ".join(sorted({variable for _, variable in file.gaps}))
        raise MissingFileError(
            f"the study's copy of {name} lacks the value of {variables}; set that in the "
            "environment as it was"
        )
    return content


def copy_files(source: Path, target: Path, code: Code) -> None:
    """Give the study `target` the copies that another has of some code."""
    for copy in filter(None, (file.copy for file in (code.files | code.modules).values())):
        path = source / SOURCES / copy
        if path.is_file() and not os.path.lexists(target / SOURCES / copy):
            with reading(path):
                content = path.read_bytes()
            write_once(target / SOURCES / copy, content)


def sha256_of(path: Path) -> str | None:
    """Return the hash of a regular file, or None if there is none."""
    if not os.path.isfile(path):
        return None
    with reading(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _secrets() -> dict[str, str]:
    by_name = {
        value: _stand_in(name).decode()
        for name, value in os.environ.items()
        if _SECRET_VARIABLE.search(name) and len(value) >= _SHORTEST_TOKEN
    }
    return known_secrets() | by_name


def _stand_in(variable: str) -> bytes:
    return os.fsencode(f"${{oc.env:{variable}}}")


def _hash(content: bytes | bytearray) -> str:
    return hashlib.sha256(content).hexdigest()
