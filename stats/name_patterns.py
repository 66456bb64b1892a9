"""Choosing algorithms and problems by their labels, their suites or patterns."""

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any


def split_names(given: str | int | Iterable[str | int] | None) -> list[str]:
    """Return the names in a list, or in a text with commas."""
    if isinstance(given, str | int):  # a comma in brackets belongs to a label such as de(F=1,CR=0)
        given = re.split(r",(?![^(\[]*[)\]])", str(given))
    return [str(name).strip() for name in given or () if str(name).strip()]


def matching(name: str, present: Sequence[Any]) -> list[Any]:
    """Return the label of that name, or else those of that suite, or that fit it as a pattern."""
    patterns = (name.casefold(), f"{name.casefold()}/*")
    return [label for label in present if str(label) == name] or [
        label for label in present if any(fnmatchcase(str(label).casefold(), p) for p in patterns)
    ]
