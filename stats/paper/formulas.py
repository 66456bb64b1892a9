"""The user's LaTeX mathematics as Unicode, for what cannot typeset it."""

import re
from collections.abc import Iterator

from pylatexenc.latex2text import LatexNodes2Text

_SCRIPT = re.compile(r"(?<!\\)([_^])\s*(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|.)")


def formula_runs(formula: str) -> Iterator[tuple[str, str]]:
    """Yield the stretches of a formula, each with "_" or "^" if it is lowered or raised."""
    first, *rest = _SCRIPT.split(formula.strip("$"))
    yield "", _unicode(first)
    for script, inside, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        yield script, _unicode(inside)
        yield "", _unicode(after)


def formula_text(formula: str) -> str:
    return "".join(script + text for script, text in formula_runs(formula))


def _unicode(source: str) -> str:
    return str(LatexNodes2Text().latex_to_text(source))
