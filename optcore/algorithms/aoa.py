"""Arithmetic optimisation algorithm (Abualigah et al. 2021).

It follows the authors' code: mu is 0.499, since 0.5 makes every step zero in a symmetric box, and
MOA is the chance of dividing or multiplying. For the reading in which it is the chance of adding
or subtracting, give `moa_start` and `moa_end` as their complements. Departure: one batch per
generation. Trials depend on the best point alone, so the members only record their own bests.
"""

import sys

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import product, where


class AOA(Native):
    """Each coordinate of the best point is divided, multiplied, lowered or raised."""

    population: int = setting(30, low=1)
    alpha: float = setting(5.0, above=0)
    mu: float = setting(0.499, low=0, high=1)
    moa_start: float = setting(0.2, low=0, high=1)
    moa_end: float = setting(1.0, low=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        unit = evaluator.lower + self.mu * (evaluator.upper - evaluator.lower)
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness, trial = evaluator(x), np.empty_like(x)
        while evaluator.next_generation(x, fitness):
            moa = self.moa_start + (self.moa_end - self.moa_start) * evaluator.progress
            mop = 1 - evaluator.progress ** (1 / self.alpha) + sys.float_info.epsilon
            draws = rng.random((2 * len(x), evaluator.dim))
            _calculate(trial, x[fitness.argmin()], unit, draws, moa, mop)
            box.repair(trial, x)
            greedy(x, fitness, trial, evaluator(trial))


@in_place_kernel
def _calculate(
    trial: Array, best: Array, unit: Array, draws: Array, moa: float, mop: float
) -> None:
    size, dim = trial.shape
    for j in blocks(dim):
        divided, multiplied = best[j] / mop * unit[j], best[j] * mop * unit[j]
        lowered, raised = best[j] - product(mop, unit[j]), best[j] + product(mop, unit[j])
        for i in range(size):
            r1, r2 = draws[i, j], draws[size + i, j]
            scaled, nudged = where(r2 > 0.5, divided, multiplied), where(r2 > 0.5, lowered, raised)
            trial[i, j] = where(r1 < moa, scaled, nudged)
