"""Frilled lizard optimisation (Falahah et al. 2024), after the port in pymetaheuristic.

No code by its authors was found. Departure: each of the two phases is one batch.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.settings import setting


class FLO(Native):
    """A lizard attacks a better one, and then climbs by up to 1 / t of each range; both greedy."""

    population: int = setting(30, low=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        t, width = 0, evaluator.upper - evaluator.lower
        while evaluator.next_generation(x, fitness):
            t += 1
            order = fitness.argsort()
            better = fitness[order].searchsorted(fitness)
            prey = x[order[(better * rng.random(len(x))).astype(int)]]
            attack = rng.random(x.shape) * (prey - rng.integers(1, 3, x.shape) * x)
            for step in (attack, rng.uniform(-1, 1, x.shape) * width / t):
                trial = x + step
                box.repair(trial, x)
                greedy(x, fitness, trial, evaluator(trial))
