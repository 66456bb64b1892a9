"""Rat swarm optimiser (Dhiman et al. 2021), after ports of the authors' code.

The article takes the absolute value of each new position, which would confine the search to
positive coordinates; the ports do not.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.settings import setting


class RSO(Native):
    """Every rat moves to b - A x - C |b - x|. A falls to 0 from 1, 2, 3 or 4, drawn once a run."""

    population: int = setting(30, low=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        rats = Population(evaluator, box, evaluator.sample(self.population, rng))
        first, last = rng.integers(1, 5), evaluator.batches_left(self.population)
        for t in range(last):
            rats.next_generation()
            x, best, a = rats.x, rats.leaders[0], first * (1 - t / last)
            rats.move(best - a * x - rng.uniform(0, 2, x.shape) * np.abs(best - x))
