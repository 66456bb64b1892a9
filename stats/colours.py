"""Each algorithm's colour, which is the same in the report, the dashboard and MLflow."""

from collections.abc import Sequence
from itertools import cycle

from stats.dataset import AlgorithmInfo, natural

#: Okabe and Ito's colour-blind-safe palette without its yellow, then three of Paul Tol's colours.
PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#222222",
    "#882255",
    "#999933",
    "#332288",
)


def algorithm_colours(algorithms: Sequence[AlgorithmInfo]) -> dict[str, str]:
    """Return the colour for each label, given all of a study's algorithms, with results or not."""
    labels = sorted((info.label for info in algorithms), key=natural)
    return dict(zip(labels, cycle(PALETTE)))
