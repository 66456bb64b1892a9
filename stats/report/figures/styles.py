"""One style per algorithm, the same in every figure."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from optcore.wording import printable
from stats.colours import PALETTE

_MARKERS = "os^DvP<X>*h"  # 11 against 10 colours: a pairing recurs only after 110 algorithms
_DASHES = ("solid", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_LONGEST_LABEL = 44


class Style(NamedTuple):
    """How one algorithm is drawn."""

    label: str
    colour: str
    marker: str
    dash: Any

    def line(self) -> dict[str, Any]:
        """Return the keyword arguments of a Matplotlib line in this style."""
        return {"color": self.colour, "marker": self.marker, "linestyle": self.dash}

    def for_page(self) -> dict[str, str]:
        """Return the style as the page's script takes it, with dashes in pixels."""
        dashes = () if self.dash == "solid" else self.dash[1]
        return self._asdict() | {"dash": " ".join(f"{1.8 * length:g}" for length in dashes)}


def styles(names: Sequence[str]) -> dict[str, Style]:
    """Give each name its own combination, so that colour is never the only cue."""
    short = [shorten(name) for name in names]
    return {
        name: Style(
            short[index] if short.count(short[index]) == 1 else printable(name),
            PALETTE[index % len(PALETTE)],
            _MARKERS[index % len(_MARKERS)],
            _DASHES[index // len(PALETTE) % len(_DASHES)],
        )
        for index, name in enumerate(names)
    }


def shorten(text: str, length: int = _LONGEST_LABEL) -> str:
    half = length // 2
    return printable(text if len(text) <= length else f"{text[: half - 1]}…{text[-half:]}")
