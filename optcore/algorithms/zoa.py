"""Zebra optimisation algorithm (Trojovska, Dehghani and Trojovsky 2022), as in the authors' code.

There one coin chooses the defence for the whole herd, and an escape is a share of each coordinate.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy_with_ties
from optcore.settings import setting


class ZOA(Native):
    """Zebras forage towards the best one, then flee or gather round a random one; all greedy."""

    population: int = setting(30, low=1)
    escape: float = setting(0.1, low=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)

        def towards(zebra: int) -> Array:
            return rng.random(x.shape) * (x[zebra] - rng.integers(1, 3, (len(x), 1)) * x)

        def attempt(step: Array) -> None:
            trial = x + step
            box.repair(trial, x)
            greedy_with_ties(x, fitness, trial, evaluator(trial))

        while evaluator.next_generation(x, fitness):
            attempt(towards(fitness.argmin()))  # Eq. 3
            if rng.random() < 0.5:  # Eq. 5
                attempt(self.escape * (1 - evaluator.progress) * rng.uniform(-1, 1, x.shape) * x)
            else:
                attempt(towards(int(rng.integers(len(x)))))
