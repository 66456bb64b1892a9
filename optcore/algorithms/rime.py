"""RIME (Su et al. 2023, Eqs. 3 to 7), in the form of the authors' code.

The chance of a puncture is the value over the norm of all values, so it depends on the objective's
offset, and is 0 for a negative value.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.operators.swarm_moves import anywhere, normalised
from optcore.settings import setting


class RIME(Native):
    """Coordinates jump onto the best point's, or near them by steps that shrink in `w` stages."""

    population: int = setting(30, low=1)
    w: int = setting(5, low=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            best, tau = x[fitness.argmin()], evaluator.progress
            stage = 1 - int(tau * self.w + 0.5) / self.w
            factor = rng.uniform(-1, 1) * math.cos(10 * math.pi * tau) * stage
            soft, hard = rng.random((2, *x.shape))
            trial = np.where(
                soft < math.sqrt(tau), best + factor * anywhere(evaluator, len(x), rng), x
            )
            trial = np.where(hard < normalised(fitness)[:, None], best, trial)
            box.repair(trial, x)
            greedy(x, fitness, trial, evaluator(trial))
