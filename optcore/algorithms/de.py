"""Differential evolution, DE/rand/1/bin (Storn and Price 1997, Eqs. 2 to 4).

Readings: trials are clipped to the box by default, and one that ties with its parent replaces it.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.differential import binomial, rand_1
from optcore.operators.random_stream import new_stream
from optcore.operators.selection import greedy_with_ties
from optcore.settings import setting


class DE(Native):
    """Classic differential evolution with a fixed scale `f` and crossover rate `cr`."""

    population: int = setting(100, low=4)
    f: float = setting(0.5, above=0, high=2)
    cr: float = setting(0.9, low=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        scale, rate = np.full(self.population, self.f), np.full(self.population, self.cr)
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            trial = rand_1(stream, x, scale)
            binomial(stream, trial, x, rate)
            box.repair(trial, x)
            greedy_with_ties(x, fitness, trial, evaluator(trial))
