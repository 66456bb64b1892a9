"""The settings that a search varies, as points of the unit cube."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optcore.jit import Array

Settings = dict[str, Any]


@dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`, both included. Real ones get about three digits."""

    low: float
    high: float
    log: bool = False
    whole: bool = False

    def value(self, position: float) -> float:
        start, end = self._ends()
        value = start + position * (end - start)
        value = math.exp(value) if self.log else value
        if self.whole:
            return int(min(max(round(value), self.low), self.high))
        width = value * min(end - start, 1) if self.log else end - start
        rounded = round(value, 2 - math.floor(math.log10(width)))
        return float(min(max(rounded, self.low), self.high))

    def position(self, value: Any) -> float:
        """Return where a value lies between 0 and 1, or NaN if it is not in the range."""
        if not isinstance(value, int | float) or not self.low <= value <= self.high:
            return math.nan
        start, end = self._ends()
        return ((math.log(value) if self.log else value) - start) / (end - start)

    def __str__(self) -> str:
        kind = (", whole" if self.whole else "") + (", logarithmic" if self.log else "")
        return f"{self.low:g} to {self.high:g}{kind}"

    def _ends(self) -> tuple[float, float]:
        margin = 0.5 if self.whole else 0  # so that the ends are as likely as their neighbours
        low, high = self.low - margin, self.high + margin
        return (math.log(low), math.log(high)) if self.log else (low, high)


@dataclass(frozen=True)
class Categories:
    """Values without an order."""

    values: tuple[Any, ...]

    def value(self, position: float) -> Any:
        return self.values[min(int(position * len(self.values)), len(self.values) - 1)]

    def position(self, value: Any) -> float:
        if value not in self.values:
            return math.nan
        return (self.values.index(value) + 0.5) / len(self.values)

    def __str__(self) -> str:
        return " or ".join(map(str, self.values))


class SettingSpace:
    """Some settings, each with its range or categories.

    Attributes:
        levels: For each setting, its number of categories, or 0 for a range.
    """

    def __init__(self, axes: Mapping[str, Range | Categories]) -> None:
        self.axes = dict(axes)
        self.levels = np.array(
            [len(axis.values) if isinstance(axis, Categories) else 0 for axis in axes.values()]
        )

    def __len__(self) -> int:
        return len(self.axes)

    def settings(self, point: Array) -> Settings:
        pairs = zip(self.axes.items(), point.tolist(), strict=True)
        return {name: axis.value(position) for (name, axis), position in pairs}

    def point(self, settings: Mapping[str, Any]) -> Array:
        """Return the point of some settings, with NaN for each that is outside the space."""
        return np.array([axis.position(settings.get(name)) for name, axis in self.axes.items()])
