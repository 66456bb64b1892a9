"""Plain-text tables and the phrases that both commands use."""

import math
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from optcore.problem import Problem
from optcore.space import Space
from optcore.wording import counted

_MOST_CHOICES_LISTED = 4


def table(rows: Iterable[Sequence[str]], indent: int = 2) -> list[str]:
    """Return the rows as aligned lines."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [" " * indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def paragraphs(blocks: Iterable[Sequence[str]]) -> str:
    """Join blocks of lines, with an empty line between them."""
    return "\n\n".join("\n".join(block) for block in blocks if block)


def wrapped(sentences: str) -> list[str]:
    return textwrap.wrap(sentences, 100, break_on_hyphens=False)


def number(value: float, digits: int = 10) -> str:
    return "undefined" if math.isnan(value) else f"{value + 0.0:.{digits}g}"


def exact(value: float | str) -> str:
    """A value with all its digits, so that it can be pasted back."""
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")


def objective(problem: Problem, value: float) -> str:
    return f"{number(value)} {problem.details.unit or ''}".rstrip()


def heading(problem: Problem) -> str:
    sense = "maximise" if problem.maximize else "minimise"
    sizes = counted(problem.dim, "variable"), counted(len(problem.constraint_names), "constraint")
    return f"{problem.name}: {sense}, {', '.join(sizes)}"


def note(problem: Problem) -> list[str]:
    return wrapped(f"Note: {problem.details.note}") if problem.details.note else []


def allowed(space: Space, index: int) -> str:
    """Say which values a variable may take."""
    if index not in space.choices:
        low, high = space.lower[index], space.upper[index]
        if index in space.integers:
            return f"whole numbers, {number(math.ceil(low))} to {number(math.floor(high))}"
        return f"{number(low)} to {number(high)}"
    choices = space.catalogues.get(index) or [*map(number, np.unique(space.choices[index]))]
    if len(choices) <= _MOST_CHOICES_LISTED:
        return " or ".join(choices)
    return f"{choices[0]}, {choices[1]}, ..., {choices[-1]} ({len(choices)} choices)"


def kind(constraint: str) -> str:
    """What a structure's constraint limits: 'stress' for 'stress of member 3, case 1'."""
    return constraint.partition(" of ")[0].partition(", ")[0]
