"""RC51 to RC57: the cheapest rations for beef and dairy cattle. A variable is a feed's weight."""

from functools import partial

import numpy as np

from optcore.jit import Array, in_place_kernel
from optcore.problems.cec2020rw.definition import Definition, Values
from optcore.problems.cec2020rw.tables import tables


@in_place_kernel
def _add_up(points: Array, table: Array, totals: Array) -> None:
    for i in range(len(points)):
        for j in range(points.shape[1]):
            for k in range(len(table)):
                totals[i, k] += points[i, j] * table[k, j]


def _totals(points: Array, feeds: str) -> Array:
    """Return a row for the cost, and one for each quantity in the table of feeds."""
    table = tables()[feeds]
    totals = np.zeros((len(points), len(table)))
    _add_up(points, table, totals)
    return totals.T.copy()


def beef(points: Array, intake: float, ranges: Array) -> Values:
    cost, dry_matter, fibre, *nutrients = _totals(points, "beef feeds")
    weight, roughage = points.sum(axis=1), points[:, :17].sum(axis=1)
    amounts = np.array([*nutrients, roughage / weight, fibre / weight, points[:, 33:].sum(axis=1)])
    g = np.empty((2 * len(amounts), len(points)))
    g[::2], g[1::2] = ranges[::2] - amounts, amounts - ranges[1::2]
    return cost, g, [dry_matter - intake]


def dairy(points: Array, needs: Array) -> Values:
    totals = _totals(points, "dairy feeds")
    return totals[0], (), totals[1:] - needs


def _beef(intake: float, ranges: list[float], best_known: float | None) -> Definition:
    """Define a beef ration. `ranges` has the least and the most of each amount in turn."""
    formulas = partial(beef, intake=intake, ranges=np.array(ranges)[:, None])
    return Definition(formulas, 14, 1, 0, 10, best_known)


def _dairy(needs: list[float], best_known: float) -> Definition:
    return Definition(partial(dairy, needs=np.array(needs)[:, None]), 0, 6, 0, 10, best_known)


# The best values are exact: with the shares multiplied out, these are linear programmes.
# fmt: off
DEFINITIONS = {
    51: _beef(
        6.9,
        [1.09, 2.17, 4.87, 5.2, 0.043, 0.086, 0.023, 0.046, 0.295, 0.36, 0.3, 0.4712, 9.2, 11.5],
        None,
    ),
    52: _beef(
        9.8, [1.28, 2.56, 7.3, 7.81, 0.005, 0.094, 0.031, 0.062, 0.2, 0.24, 0.3, 0.4, 9.8, 16.4],
        3348.9821493,
    ),
    53: _beef(
        8.7,
        [1.17, 2.34, 6.94, 7.43, 0.038, 0.076, 0.034, 0.068, 0.085, 0.111, 0.25, 0.4, 11.6, 14.5],
        4997.6069259,
    ),
    54: _beef(
        5.6,
        [0.56, 1.12, 3.23, 3.46, 0.018, 0.036, 0.0116, 0.04, 0.25, 0.9, 0.3, 0.4384, 7.47, 9.34],
        4240.5438931,
    ),
    55: _dairy([25.67, 0.0218, 0.062, 0.034, 0.021, 0.999], 6696.4145128),
    56: _dairy([65.24, 0.066, 0.159, 0.103, 0.052, 2.644], 14746.501557),
    57: _dairy([30.05, 0.0259, 0.077, 0.096, 0.025, 1.214], 3213.2917019),
}
# fmt: on
