"""BBOB's runtime distribution."""

from collections.abc import Mapping

import numpy as np

from stats.analysis.scores.runtime_distribution import RuntimeDistribution
from stats.report.figures.canvas import Canvas
from stats.report.figures.curves import over_log_axis
from stats.report.figures.styles import Style


def runtime_distribution(
    canvas: Canvas, found: RuntimeDistribution, styles: Mapping[str, Style]
) -> None:
    lines = {styles[name]: (found.evaluations_per_dim, own) for name, own in found.shares.items()}
    axes = over_log_axis(canvas, lines, "Evaluations ÷ D", "Share of targets reached", (0, 1.02))
    x = np.log10(found.evaluations_per_dim)
    decades = range(int(x[-1] + 1e-9) + 1)
    axes.set_xticks(decades, [f"{10**d:,}" if d < 5 else f"1e{d}" for d in decades])
    axes.set_xlim(min(0, x[0]), x[-1] + 0.05)
