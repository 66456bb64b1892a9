"""The files near a piece of code that its text names, as on any system."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_SHORTEST_PREFIX = 4
_SOURCE_SUFFIXES = (".m", ".c", ".cc", ".cpp", ".cxx", ".h", ".hpp")


def named_files(folder: Path, texts: Iterable[str]) -> set[Path]:
    """Return the files under `folder` that the strings of some code name.

    A path may have backslashes. One that ends in a format or breaks off within a file's name, as
    `input_data/shift_%d.txt`, names every data file that begins so.
    """
    found: set[Path] = set()
    for text in texts:
        for word in {text, *text.split()}:
            found.update(_matching(folder, re.sub(r"[\\/]+", "/", word).removeprefix("./")))
    return found


def _matching(folder: Path, word: str) -> Iterator[Path]:
    if not re.fullmatch(r"[\w .+()/%-]{1,200}", word) or ".." in word:
        return
    *folders, name = word.strip("/").split("/")
    inner = folder.joinpath(*folders)
    if (inner / name).is_file():
        yield inner / name
    elif folders and inner.is_dir():
        prefix, format_follows, _ = name.partition("%")
        if format_follows or len(prefix) >= _SHORTEST_PREFIX:
            for path in inner.iterdir():
                is_data = path.is_file() and path.suffix not in _SOURCE_SUFFIXES
                if is_data and prefix and path.name.startswith(prefix):
                    yield path
