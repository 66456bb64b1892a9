"""Helpers for the sentences of messages and reports, shared by all three packages."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher


def counted(count: int, noun: str) -> str:
    """Return "1 run" or "1,200 runs"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Iterable[str], most: int | None = None) -> str:
    """Return "A, B and C", or "A, B and 5 more" beyond `most` names."""
    items = list(names)
    if most is not None and len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def span(values: Iterable[float]) -> str:
    """Return "51", or "25 to 51"."""
    ordered = sorted(values)
    low, high = f"{ordered[0]:,.0f}", f"{ordered[-1]:,.0f}"
    return low if low == high else f"{low} to {high}"


def ranges(numbers: Iterable[int], most: int = 8) -> str:
    """Return "1..5, 8 and 11..20", with only so many pieces before the number of the others."""
    pieces: list[list[int]] = []
    for number in sorted(set(numbers)):
        if pieces and pieces[-1][1] == number - 1:
            pieces[-1][1] = number
        else:
            pieces.append([number, number])
    words = [str(first) if first == last else f"{first}..{last}" for first, last in pieces[:most]]
    if others := sum(last - first + 1 for first, last in pieces[most:]):
        words.append(f"{others:,} more")
    return listed(words)


def duration(seconds: float) -> str:
    """Return "40 s", "3 min 5 s" or "2.5 h": a time with no more digits than matter."""
    if seconds < 59.5:
        return f"{max(seconds, 1):.0f} s"
    minutes, seconds = divmod(round(seconds), 60)
    if minutes < 10:
        return f"{minutes} min {seconds} s"
    if minutes < 120:
        return f"{minutes} min"
    hours = minutes / 60
    return f"{hours:.1f} h" if hours < 72 else f"{hours / 24:,.0f} days"


def nearest(typed: str, choices: Iterable[str]) -> str | None:
    """Return the choice that is spelt most like `typed`, in any case; None if there is none."""

    def likeness(choice: str) -> tuple[float, float, bool]:
        """The letters in common: in order; in any order, as after a swap; and at the start."""
        matcher = SequenceMatcher(None, choice.lower(), typed.lower())
        return matcher.ratio(), matcher.quick_ratio(), typed.lower().startswith(choice.lower())

    return max(choices, key=likeness, default=None)


def one_line(error: BaseException) -> str:
    """Return the first line of an error's message, or its type if it has no message."""
    lines = str(error).strip().splitlines()
    return lines[0] if lines else type(error).__name__


def with_type(error: BaseException) -> str:
    """Return an error's type and up to 500 characters of its whole message, on one line."""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:500]}".removesuffix(": ")


def printable(text: str) -> str:
    """Replace the control characters that XML, and so SVG and XLSX, cannot hold."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def not_a_formula(text: str) -> str:
    """Return text for a CSV file, after an apostrophe if a spreadsheet would run it."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
