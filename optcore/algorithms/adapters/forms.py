"""The adapter for an algorithm in each form: a Python object, a file or a program."""

import os
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from optcore.algorithms.adapters import libraries
from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.inspection.files import LANGUAGES, FileId
from optcore.algorithms.adapters.inspection.python_code import evolves_population, inspect_python
from optcore.algorithms.adapters.outside_code import adapter_of_spec
from optcore.errors import ConfigError


def adapter_of(code: Any) -> type[Foreign]:
    """Return the adapter of a function or a class, or refuse it with what to give instead."""
    try:
        hash(code)
    except TypeError:
        return adapter_of_spec(inspect_python(code))
    return _library_adapter(code) or adapter_of_spec(inspect_python(code))


def adapter_of_file(file: FileId) -> type[Foreign]:
    """Return the adapter of a file that is not Python as it is now, with those that go with it."""
    return adapter_of_files(file.language, Path(file.path).name, files_of(file), file.whole)


def files_of(file: FileId) -> dict[str, bytes]:
    """Return a file that is not Python and those that go with it, by their relative paths."""
    path = Path(file.path).expanduser().resolve()
    try:
        found = LANGUAGES[file.language].companions(path, Path.read_bytes)
        return {Path(os.path.relpath(p, path.parent)).as_posix(): p.read_bytes() for p in found}
    except OSError as error:
        raise ConfigError(f"cannot read {error.filename}: {error.strerror}") from error


def adapter_of_files(
    language: str, entry: str, files: Mapping[str, bytes], origin: str
) -> type[Foreign]:
    """Return the adapter of `entry`, one of the files. `origin` is its id for `optrial wrap`."""
    return _adapter_of_files(language, entry, tuple(sorted(files.items())), origin)


@lru_cache(maxsize=64)  # An adapter remembers what its trials have found.
def _adapter_of_files(
    language: str, entry: str, files: tuple[tuple[str, bytes], ...], origin: str
) -> type[Foreign]:
    return adapter_of_spec(LANGUAGES[language].inspect(entry, dict(files), origin))


@lru_cache(maxsize=256)
def _library_adapter(code: Any) -> type[Foreign] | None:
    found = libraries.adapter_of(code)
    if not found and evolves_population(code):
        return libraries.load("pygmo").of(code, code.__name__)
    return found
