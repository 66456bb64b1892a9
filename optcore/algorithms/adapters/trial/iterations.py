"""Fitting a count of iterations to a budget, from what short runs cost."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optcore.errors import ConfigError

FEWEST = 2  # Schedules divide by the count less one.
_MOST_REFUSED = 1024
_ENOUGH_EVALUATIONS = 2000
_RUNS_TO_BE_SURE = 5
_LONGEST_RUN = 100_000


class Cost(NamedTuple):
    """`fewest` iterations made `first` evaluations, and each further one made `each`."""

    fewest: int
    first: int
    each: float

    def iterations(self, budget: int) -> int:
        """Return the least count that spends the budget."""
        count = self.fewest + math.ceil((budget - self.first) / self.each - 1e-9)
        return max(count, self.fewest)


def measure(
    name: str, evaluations: Callable[[int, int], int], budget: int, unit: int | None
) -> Cost:
    """Double the count of iterations until the runs are long enough to show their mean cost.

    `evaluations(count, most)` makes one run. Counts that the algorithm refuses as too low are
    passed over. Two runs are enough if an iteration's cost is a whole multiple of `unit`.
    """
    runs: list[tuple[int, int]] = []
    most = max(8 * budget, _LONGEST_RUN)
    for count in (FEWEST * 2**power for power in itertools.count()):
        try:
            runs.append((count, evaluations(count, most)))
        except Exception:
            if len(runs) > 1 and _cost(runs).each > 0:
                break
            if count >= _MOST_REFUSED:
                raise
            continue
        if runs[-1] == (FEWEST, most):
            raise ConfigError(
                f"{name} was still going after {most:,} evaluations in {count} iterations; set the "
                "argument that was read as its iterations yourself"
            )
        if runs[0][1] >= budget:
            return Cost(*runs[0], math.inf)
        if _grows_as_logarithm(runs):
            if len(runs) < _RUNS_TO_BE_SURE:
                continue
            raise ConfigError(
                f"{name}: the argument that was read as its iterations acts like a temperature; "
                "take that role away, as in arguments={T: setting}"
            )
        if _stopped_by_itself(runs):
            return _cost(runs[: max(2, len(runs) - 2)])
        if len(runs) > 1 and (each := _cost(runs).each) > 0:
            regular = unit and len(runs) == 2 and each % unit == 0
            if regular or (len(runs) > 2 and runs[-1][1] >= min(budget, _ENOUGH_EVALUATIONS)):
                break
        elif count >= max(_MOST_REFUSED, 2 * runs[0][1]):
            raise ConfigError(
                f"{name} made {runs[0][1]} evaluations in {runs[0][0]} iterations and "
                f"{runs[-1][1]} in {count}, so no count of iterations would spend the budget"
            )
    return _cost(runs)


def _cost(runs: list[tuple[int, int]]) -> Cost:
    (fewest, first), (most, last) = runs[0], runs[-1]
    return Cost(fewest, first, (last - first) / (most - fewest))


def _grows_as_logarithm(runs: list[tuple[int, int]]) -> bool:
    """Whether each doubling of the count has added the same number of evaluations."""
    added = np.diff([made for _, made in runs])
    return len(added) > 1 and bool(added.max() < 1.25 * added.min())


def _stopped_by_itself(runs: list[tuple[int, int]]) -> bool:
    """Whether the last run met a test of convergence, as the one before it then may have too."""
    if len(runs) < 3 or _cost(runs[:2]).each <= 0:
        return False
    return _cost(runs[-2:]).each < _cost(runs[:-1]).each / 4
