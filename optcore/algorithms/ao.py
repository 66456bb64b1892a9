"""Aquila optimiser (Abualigah et al. 2021), in the form of the authors' code.

There the first move uses the mean of a member's own coordinates, and the Levy step is not scaled.
Departures: one batch per generation, trials are kept in the box, and a member's known fitness is
not evaluated again.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.operators.swarm_moves import levy_steps
from optcore.settings import setting


class AO(Native):
    """Two wide moves for two thirds of the run, then two narrow ones; all are greedy."""

    population: int = setting(30, low=1)
    alpha: float = setting(0.1, low=0)
    delta: float = setting(0.1, low=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        j = np.arange(1, evaluator.dim + 1)
        angle = 1.5 * np.pi - 0.005 * j
        contour = (10 + 0.0265 * j) * (np.cos(angle) - np.sin(angle))  # Eqs. 8 to 12
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        last = evaluator.batches_left(len(x))
        for t in range(1, last + 1):
            evaluator.next_generation(x, fitness)
            best, tau, levy = x[fitness.argmin()], t / last, levy_steps(rng, x.shape)
            coin, r1, r2 = rng.random((3, len(x), 1))
            if tau <= 2 / 3:
                expanded = best * (1 - tau) + r1 * (x.mean(axis=1, keepdims=True) - best)  # Eq. 3
                other = x[rng.integers(len(x), size=len(x))]
                narrowed = best * levy + other + r1 * contour  # Eq. 5
            else:
                far = evaluator.lower + r2 * (evaluator.upper - evaluator.lower)
                expanded = self.alpha * (best - x.mean(axis=0)) - r1 + self.delta * far  # Eq. 13
                quality = t ** (rng.uniform(-1, 1) / max(1, last - 1) ** 2)
                motion = rng.uniform(-1, 1)
                narrowed = quality * best - motion * (r1 * x - r2) - 2 * (1 - tau) * levy  # Eq. 14
            trial = np.where(coin < 0.5, expanded, narrowed)
            box.repair(trial, x)
            greedy(x, fitness, trial, evaluator(trial))
