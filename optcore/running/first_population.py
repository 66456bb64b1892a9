"""Runs whose budget ends inside the algorithm's first population."""

import copy
import math

from optcore.algorithm import Algorithm
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator

_SMALL = 64  # No population is cut below this, which every algorithm accepts.
_MOST_BYTES = 2**30


def ended_inside(algorithm: Algorithm, evaluator: Evaluator) -> bool:
    """Say whether a run's budget ended inside its first population, or else its first batch."""
    size = algorithm.size_of_first_population(evaluator.dim)
    if size is None:
        size = evaluator.accounts.first_batch
    return evaluator.used == evaluator.budget and size >= evaluator.budget


def affordable(algorithm: Algorithm, dim: int, budget: int) -> Algorithm:
    """Return the algorithm with no larger a population than gives the same run.

    Raises ConfigError if the population cannot be cut, and would fill the memory to no purpose.
    """
    size, enough = algorithm.size_of_first_population(dim) or 0, max(budget, _SMALL)
    if size <= enough:
        return algorithm
    if algorithm.population_can_be_cut():
        smaller, given = copy.copy(algorithm), algorithm.settings()["population"] or size
        vars(smaller)["population"] = math.ceil(enough * given / size)
        return smaller
    if (needed := 8 * size * dim) > _MOST_BYTES:
        raise ConfigError(
            f"{algorithm.id} would fill {needed / 2**30:,.1f} GiB with a first population of "
            f"{size:,} points of {dim:,} variables, of which the budget pays for {budget:,}; set a "
            "smaller population, or raise the budget"
        )
    return algorithm
