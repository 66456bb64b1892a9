"""What the sources of every language are searched for."""

import hashlib
import re
from collections.abc import Mapping

from optcore.errors import ConfigError
from optcore.wording import listed

BENCHMARK = re.compile(r"(?:[cC][eE][cC]_?\d\d\w*?func\w*|\w*benchmark_func|test_func)")
"""The names under which the competitions' code calls their functions."""

RANDOM = re.compile(r"rand|rnd|rng|seed|lhs|mt19937|runif|rnorm", re.IGNORECASE)

GAP = "FILL_IN"
"""What `optrial wrap` leaves where it does not know what to write."""


def digest_of(files: Mapping[str, bytes]) -> str:
    """Return a hash of some files by name, which a change of line ends leaves alone."""
    listed = sorted((name, content.replace(b"\r\n", b"\n")) for name, content in files.items())
    return hashlib.sha256(repr(listed).encode()).hexdigest()[:16]


def gap_lines(code: str) -> str:
    """Return the lines that have a `GAP`, as "lines 3 and 7"; or nothing if there are none."""
    lines = enumerate(code.splitlines(), 1)
    numbers = [str(number) for number, line in lines if re.search(rf"\b{GAP}\b", line)]
    if not numbers:
        return ""
    return f"{'line' if len(numbers) == 1 else 'lines'} {listed(numbers)}"


def refuse_gaps(name: str, code: str) -> None:
    """Refuse a wrapper, given without its comments, that has not been completed."""
    if lines := gap_lines(code):
        raise ConfigError(f"{name} still has {GAP} in {lines}; write your own there")
