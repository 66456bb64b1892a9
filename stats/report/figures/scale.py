"""One axis of a plot: its ends, its ticks, and on a logarithmic scale a place for exact zeros."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, MaxNLocator, ScalarFormatter
from numpy.typing import ArrayLike

from stats.analysis.numerics import Floats

_LOG_RATIO = 20
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STEPS = [1, 2, 5, 10]


@dataclass(frozen=True)
class Scale:
    """Maps values to positions on a plain linear axis of Matplotlib, and labels that axis.

    Attributes:
        start: The value at the left or bottom end, before the `margin`, a share of the length.
        end: The value at the other end.
        zero: On a logarithmic scale, the label of a tick below `start` for what is not positive.
        errors: Whether a negative value is rare enough to join zero there.
        control: The switch on the page that the axis follows, if any.
        mark: A value to draw a rule at.
        kind: What the ticks are of. Those of "names" are at 0, 1, ..., and read as `names` do.
    """

    label: str
    start: float
    end: float
    logarithmic: bool = False
    zero: str = ""
    margin: float = 0.05
    errors: bool = False
    control: Literal["values", "evaluations"] | None = None
    mark: float | None = None
    kind: Literal["numbers", "counts", "shares", "ranks", "names"] = "numbers"
    names: tuple[str, ...] = ()

    @classmethod
    def fit(
        cls,
        label: str,
        values: ArrayLike,
        *,
        errors: bool,
        mark: float | None = None,
        ratio: float = _LOG_RATIO,
    ) -> "Scale":
        """Return a scale for these results, which is logarithmic if they differ by over `ratio`."""
        values = np.asarray(values, dtype=float)
        finite = drawable(values[np.isfinite(values)])
        low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 1.0)
        least = float(finite[finite > 0].min(initial=np.inf))
        own: dict[str, Any] = {"errors": errors, "control": "values", "mark": mark}
        if (errors or low >= 0) and high / ratio > least:
            zero = "" if low > 0 else "0" if low == 0 else "≤ 0"
            return cls(label, least, high, logarithmic=True, zero=zero, **own)
        return cls(label, low, high, **own)

    def __call__(self, values: ArrayLike) -> Floats:
        """Return positions; NaN, which is not drawn, for values that are not finite."""
        values = np.asarray(values, dtype=float)
        positions = drawable(values)
        if self.logarithmic:
            floor = self._floor()
            positions = np.log10(positions, out=np.full(values.shape, floor), where=values > 0)
            positions = np.maximum(positions, floor)
        return np.where(np.isfinite(values), positions, np.nan)

    def limits(self) -> tuple[float, float]:
        """Return the positions of the axis's two ends."""
        return _limits(self)

    def _find_limits(self) -> tuple[float, float]:
        start, end = self([self.start, self.end]).tolist()
        if self.zero:
            start = self._floor()
        elif self.logarithmic and self.margin:
            start = min(start, self._log_ticks()[0])
        margin = self.margin * (end - start)
        if abs(end - start) <= 1e-12 * abs(end):  # an axis cannot resolve less
            margin = 1e-12 * abs(end) if end != start else 0.05 * abs(end) or 1.0
        return start - margin, end + margin

    def apply(self, axis: Axis) -> None:
        """Give a Matplotlib axis these ends, ticks and label."""
        axes, limits, across = axis.axes, self.limits(), axis.axis_name == "x"  # type: ignore[attr-defined]
        axis.set_label_text(self.label)
        if self.kind == "names":
            axis.set_ticks(range(len(self.names)), self.names)
        elif self.logarithmic:
            ticks = {at: self._text(at) for at in self._log_ticks() if limits[0] <= at <= limits[1]}
            ticks |= {self._floor(): self.zero} if self.zero else {}
            axis.set_ticks(list(ticks), list(ticks.values()))
        else:
            whole = self.kind in ("counts", "ranks")
            found = MaxNLocator(6, steps=_STEPS, integer=whole, min_n_ticks=2 if whole else 3)
            places = np.asarray(found.tick_values(*sorted(limits)))
            axis.set_ticks(places[(min(limits) <= places) & (places <= max(limits))])
            plain = ScalarFormatter()
            plain.set_powerlimits((-3, 6))
            axis.set_major_formatter(EngFormatter(sep="") if self.kind == "counts" else plain)
        (axes.set_xlim if across else axes.set_ylim)(limits)

    def _decades(self) -> tuple[float, float, int]:
        """Return the exponents of the ends, and the decades from one tick to the next."""
        low, high = math.log10(self.start), math.log10(self.end)
        return low, high, next(s for s in (1, 2, 3, 5, 10, 20, 50, 100) if high - low < 7 * s)

    def _floor(self) -> float:
        """Return the position of zero: below the lowest tick, or without `zero` out of sight."""
        low, high, step = self._decades()
        if not self.zero:
            return low - 2 * (high - low + step)
        return self._log_ticks()[0] - 0.12 * (high - low + step / 2)

    def _log_ticks(self) -> list[float]:
        """Return the positions of ticks, from the last one at or below `start`."""
        low, high, step = self._decades()
        span = high - low
        factors = (1,) if span > 3.5 else (1, 3) if span > 2.3 else (1, 2, 5)
        factors = factors if span > 1 else (1, 1.2, 1.5, 2, 3, 5, 7)  # type: ignore[assignment]
        decades = range(math.floor(low / step) * step, math.floor(high) + 2, step)
        ticks = [decade + math.log10(factor) for decade in decades for factor in factors]
        return ticks[sum(tick <= low + 1e-9 for tick in ticks) - 1 :]

    def _text(self, position: float) -> str:
        exponent = math.floor(position + 1e-9)
        factor = round(10 ** (position - exponent), 1)
        low, high, _ = self._decades()
        if self.kind == "shares":
            return f"{100 * 10**position:.2g}%" if exponent < 0 else "100%"
        if self.kind == "counts" and 0 <= exponent < 15:
            return EngFormatter(sep="")(factor * 10**exponent)
        if low >= -3 and high < 5 and high - low <= 3.5:
            return f"{factor * 10.0**exponent:g}"
        power = f"10{str(exponent).translate(_SUPERSCRIPT)}"
        return power if factor == 1 else f"{factor:g}×{power}"


_limits = lru_cache(maxsize=64)(Scale._find_limits)  # each line of a plot asks for them


def drawable(values: Any) -> Floats:
    """Keep values from the ends of the float range, where Matplotlib's arithmetic overflows."""
    return np.asarray(values, dtype=float).clip(-1e300, 1e300)
