"""Plots as the page's script takes them, and the library with which it draws them.

A finished picture cannot be zoomed, nor fitted again to fewer algorithms. So `templates/plots.js`
hands the same numbers to Plotly.
"""

import base64
import gzip
import math
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stats.report.figures.line_plot import LinePlot
from stats.report.figures.plot import Plot
from stats.report.figures.row_plot import RowPlot
from stats.report.figures.scale import drawable

_MOST_VALUES = 200  # of one algorithm's runs


def plotly_script() -> str:
    """Return plotly.js from the installed package, compressed and in Base64."""
    from plotly.offline import get_plotlyjs

    return base64.b64encode(gzip.compress(get_plotlyjs().encode(), 2, mtime=0)).decode()


def page_data(plot: Plot) -> dict[str, Any] | None:
    """Return a plot with its lists of numbers as text, or None if it stays a picture."""
    if isinstance(plot, LinePlot):
        digits = _digits([line.y[-1] for line in plot.lines])
        series = [
            {"style": line.style, "note": line.note, "of": line.of, "x": _text(line.x, 7)}
            | {
                n: _text(y, digits)
                for n in ("y", "low", "high")
                if (y := getattr(line, n)) is not None
            }
            for line in plot.lines
        ]
        for later, earlier in pairwise(reversed(series)):
            if later["x"] == earlier["x"]:
                del later["x"]
        own_keys = {"y": asdict(plot.y), "focused": plot.focused}
    elif isinstance(plot, RowPlot):
        centres = (
            own[len(own) // 2] for r in plot.rows if (own := r.box or r.values or r.interval)
        )
        digits = _digits([plot.x.start, plot.x.end, *centres])
        lists = "box", "dots", "values", "interval", "thin"
        series = [
            {"style": row.style, "note": row.note}
            | {n: _text(_thinned(own), digits) for n in lists if len(own := getattr(row, n))}
            for row in plot.rows
        ]
        own_keys = {"limit": plot.limit}
    else:
        return None
    return {"title": plot.title, "x": asdict(plot.x), "series": series, **own_keys}


def _text(values: ArrayLike, digits: int) -> str:
    numbers = np.where(np.isfinite(values), drawable(values), np.nan).tolist()
    text = " ".join([f"%.{digits}g"] * len(numbers)) % tuple(numbers)
    return text.replace("nan", "_").replace("e+0", "e").replace("e-0", "e-")


def _thinned(ordered: ArrayLike) -> np.ndarray:
    """Keep evenly spaced order statistics, the extremes among them."""
    ordered = np.asarray(ordered)
    if len(ordered) <= _MOST_VALUES:
        return ordered
    return ordered[np.linspace(0, len(ordered) - 1, _MOST_VALUES).round().astype(int)]


def _digits(centres: ArrayLike) -> int:
    """Return the digits that tell these results apart."""
    centres = np.asarray(centres, dtype=float)
    distinct = np.unique(centres[np.isfinite(centres)]) / 2
    sizes = np.maximum(np.abs(distinct[1:]), np.abs(distinct[:-1]))
    closest = np.min(np.diff(distinct)[sizes > 0] / sizes[sizes > 0], initial=1.0)
    return min(max(4, 2 - math.floor(math.log10(max(closest, 1e-16)))), 17)
