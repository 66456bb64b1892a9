"""A name with its look: what a figure needs to know of an algorithm."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from optcore.wording import printable
from stats.colours import look, nth_look

_LONGEST_LABEL = 44


class Style(NamedTuple):
    """How one algorithm is drawn. `label` is the text to print."""

    label: str
    colour: str
    marker: str
    dash: tuple[float, ...]

    def line(self) -> dict[str, Any]:
        """Return the keyword arguments of a Matplotlib line in this style."""
        dashes = (0, self.dash) if self.dash else "solid"
        return {"color": self.colour, "marker": self.marker, "linestyle": dashes}


def algorithm_styles(
    names: Mapping[str, str], colours: Mapping[str, str | None] | None = None
) -> dict[str, Style]:
    """Return the style of each algorithm, given the name and any chosen colour by its label."""
    texts = _shortened(list(names.values()))
    return {
        label: Style(texts[name], *look(label, (colours or {}).get(label)))
        for label, name in names.items()
    }


def styles_in_turn(names: Sequence[str]) -> dict[str, Style]:
    """Return distinct styles for lines that are not algorithms."""
    texts = _shortened(names)
    return {name: Style(texts[name], *nth_look(index)) for index, name in enumerate(names)}


def _shortened(names: Sequence[str]) -> dict[str, str]:
    """Shorten the long names, unless that would make two alike."""
    uses = Counter(map(shorten, names))
    return {name: shorten(name) if uses[shorten(name)] == 1 else printable(name) for name in names}


def shorten(text: str, length: int = _LONGEST_LABEL) -> str:
    half = length // 2
    return printable(text if len(text) <= length else f"{text[: half - 1]}…{text[-half:]}")
