"""Tuna swarm optimisation (Xie et al. 2021), in the form of the authors' code.

There a tuna goes back unless its move was as good, a spiral follows the new place of the tuna
ahead, and a restart lands on the diagonal of the box. The parabola's factor p ends near 0, which
sends a quarter of the last trials towards the origin.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy_with_ties
from optcore.operators.swarm_moves import anywhere, signs
from optcore.settings import setting


class TSO(Native):
    """A tuna spirals behind the one ahead, or follows a parabola; `z` is a restart's chance."""

    population: int = setting(30, low=1)
    a: float = setting(0.7, low=0, high=1)
    z: float = setting(0.05, low=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        size, width = len(x), evaluator.upper - evaluator.lower
        while evaluator.next_generation(x, fitness):
            best, tau = x[fitness.argmin()], evaluator.progress
            restart, coin, second, r = rng.random((4, size, 1))

            p = signs(rng, (size, 1)) * (1 - tau) ** (2 * tau)
            parabola = np.where(second < 0.5, best + (rng.random(x.shape) + p) * (best - x), p * x)
            trial = np.where(restart < self.z, evaluator.lower + r * width, parabola)  # Eq. 9

            lead = self.a + (1 - self.a) * tau
            beta = np.exp(r * math.exp(-3 * math.cos(math.pi * tau))) * np.cos(2 * np.pi * r)
            centre = np.where(second < tau, best, anywhere(evaluator, size, rng))
            spiral = lead * (centre + beta * np.abs(centre - x))
            for i in np.flatnonzero((restart >= self.z) & (coin < 0.5)):  # Eq. 8
                trial[i] = spiral[i] + (1 - lead) * (trial[i - 1] if i else x[0])
            box.repair(trial, x)
            greedy_with_ties(x, fitness, trial, evaluator(trial))
