"""Convergence curves as positions in percent, so that the page can draw them at any width."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

_LOGARITHMIC_RATIO = 100  # of the largest value to the smallest
_TICKS = 5


class Tick(NamedTuple):
    """A mark on an axis, `at` so many percent from the left or from the top."""

    at: float
    text: str


class LineChart(NamedTuple):
    """`lines` has the `points` of an SVG polyline for each name."""

    lines: dict[str, str]
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    is_logarithmic: bool


def line_chart(curves: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> LineChart | None:
    """Curves of values by evaluations, without their points that are not finite."""
    finite = {name: (x[np.isfinite(y)], y[np.isfinite(y)]) for name, (x, y) in curves.items()}
    finite = {name: curve for name, curve in finite.items() if len(curve[0])}
    if not finite:
        return None
    values = np.concatenate([y for _, y in finite.values()])
    positive = values[values > 0]
    is_logarithmic = bool(
        len(positive) and values.min() >= 0 and values.max() / _LOGARITHMIC_RATIO > positive.min()
    )
    if is_logarithmic:
        marks, texts = _decades(positive.min(), positive.max(), with_zero=values.min() == 0)
        with np.errstate(divide="ignore"):
            finite = {name: (x, np.fmax(np.log10(y), marks[0])) for name, (x, y) in finite.items()}
    else:
        limit = np.finfo(float).max / 1e3  # a model's penalty may be the largest float
        finite = {name: (x, y.clip(-limit, limit)) for name, (x, y) in finite.items()}
        marks = _marks(*np.clip([values.min(), values.max()], -limit, limit))
        texts = [f"{mark + 0:.12g}" for mark in marks]
    end = max(x[-1] for x, _ in finite.values())

    def from_top(y: np.ndarray) -> np.ndarray:
        return 100 * (marks[-1] - y) / (marks[-1] - marks[0])

    return LineChart(
        lines={name: _points(100 * x / end, from_top(y)) for name, (x, y) in finite.items()},
        x_ticks=[Tick(100 * x / end, f"{x:,.0f}") for x in _marks(0, end, True) if x <= end],
        y_ticks=[Tick(*tick) for tick in zip(from_top(marks).tolist(), texts, strict=True)],
        is_logarithmic=is_logarithmic,
    )


def _marks(low: float, high: float, whole: bool = False) -> np.ndarray:
    """Round numbers from `low` or below to `high` or above."""
    locator = MaxNLocator(_TICKS, steps=[1, 2, 5, 10], integer=whole)
    return np.asarray(locator.tick_values(*locator.nonsingular(low, high)))


def _decades(low: float, high: float, with_zero: bool) -> tuple[np.ndarray, list[str]]:
    """The exponents of a logarithmic axis and their texts. Zero gets a mark below all others."""
    marks = _marks(math.floor(math.log10(low)), math.ceil(math.log10(high)), whole=True)
    texts = [f"{10**mark:g}" if abs(mark) < 4 else f"1e{mark:.0f}" for mark in marks]
    if with_zero:
        return np.insert(marks, 0, 2 * marks[0] - marks[1]), ["0", *texts]
    return marks, texts


def _points(x: np.ndarray, y: np.ndarray) -> str:
    return " ".join(f"{left:.2f},{top:.2f}" for left, top in zip(x, y, strict=True))
