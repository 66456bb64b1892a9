"""Each algorithm's colour, marker and dashes, in reports, papers, the dashboard and MLflow.

They follow from its label alone, so no other algorithm can change them. The algorithms that are
most often compared have chosen ones. All others get theirs from a hash of the label.
"""

import hashlib
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from stats.dataset import AlgorithmInfo
from stats.errors import InputError

PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"),
    *("#882255", "#999933", "#332288", "#44aa99", "#aa4499", "#117733", "#ee6677", "#8c510a"),
    *("#888888", "#7f6ce0", "#b2182b", "#66a61e", "#01665e"),
)
"""Okabe and Ito's colour-blind-safe palette without its yellow, then Paul Tol's and others."""

MARKERS = "os^DvP<X>*h"
"""As Matplotlib names them."""

DASHES: tuple[tuple[float, ...], ...] = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2))
"""The lengths of dashes and gaps, in line widths."""

_CHOSEN = (
    *("lshade", "de", "jade", "pso", "gwo", "jso", "cmaes", "jadegbo", "mhde", "hpsode"),
    *("pgs_pso", "pgp", "pso_grg", "abc", "woa", "random_search", "shade", "lsrtde", "gbo", "hho"),
)


class Look(NamedTuple):
    """How a line is drawn."""

    colour: str
    marker: str
    dash: tuple[float, ...]


def look(label: str, colour: str | None = None) -> Look:
    """Return the look of the algorithm with this label, in the user's `colour` if there is one."""
    own = nth_look(_CHOSEN.index(label)) if label in _CHOSEN else _hashed(label)
    return own if colour is None else own._replace(colour=checked_colour(colour, label))


def _hashed(label: str) -> Look:
    """Return a look from the label's hash, with no marker of a chosen look of similar colour."""
    digest = hashlib.sha256(label.encode(errors="replace")).digest()
    hue, lightness = int.from_bytes(digest[:2]) / 2**16, 0.45 + 0.27 * digest[2] / 255
    colour = _from_oklch(lightness, 0.16, 2 * math.pi * hue)

    def distance(other: Look) -> float:
        return math.dist(bytes.fromhex(colour[1:]), bytes.fromhex(other.colour[1:]))

    taken = {near.marker for near in sorted(map(nth_look, range(len(_CHOSEN))), key=distance)[:3]}
    free = [marker for marker in MARKERS if marker not in taken]
    return Look(colour, free[digest[3] % len(free)], DASHES[digest[4] % len(DASHES)])


def nth_look(index: int) -> Look:
    """Return one of a sequence of looks that differ in colour, and also without it."""
    dash = DASHES[index // 10 % len(DASHES)]
    return Look(PALETTE[index % len(PALETTE)], MARKERS[index % len(MARKERS)], dash)


def algorithm_colours(algorithms: Sequence[AlgorithmInfo]) -> dict[str, str]:
    """Return the colour for each label, as #rrggbb."""
    return {info.label: look(info.label, info.colour).colour for info in algorithms}


def checked_colour(colour: object, owner: str) -> str:
    """Return as #rrggbb a colour that the user gave so, or as #rgb, or by its name in CSS."""
    text = colour.strip().lower() if isinstance(colour, str) else ""
    if re.fullmatch("#[0-9a-f]{3}", text):
        return "#" + "".join(2 * digit for digit in text[1:])
    if re.fullmatch("#[0-9a-f]{6}", text):
        return text
    from matplotlib.colors import CSS4_COLORS

    if text in CSS4_COLORS:
        return str(CSS4_COLORS[text]).lower()
    given = "; without quotes, # starts a comment" if colour is None else f", not {colour!r}"
    raise InputError(f'the colour of {owner} must be like "#d55e00", or a name like teal{given}')


def _from_oklch(lightness: float, chroma: float, hue: float) -> str:
    """Convert from Ottosson's (2020) space, in which equal steps of hue look about equal."""
    a, b = chroma * math.cos(hue), chroma * math.sin(hue)
    long = (lightness + 0.3963 * a + 0.2158 * b) ** 3
    medium = (lightness - 0.1056 * a - 0.0639 * b) ** 3
    short = (lightness - 0.0895 * a - 1.2915 * b) ** 3
    linear = (
        4.0767 * long - 3.3077 * medium + 0.2310 * short,
        -1.2684 * long + 2.6098 * medium - 0.3413 * short,
        -0.0042 * long - 0.7034 * medium + 1.7076 * short,
    )
    return "#" + "".join(f"{round(255 * min(max(c, 0), 1) ** (1 / 2.2)):02x}" for c in linear)
