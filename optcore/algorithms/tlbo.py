"""Teaching-learning-based optimisation (Rao, Savsani and Vakharia 2011).

Readings: random factors are drawn per coordinate and the teaching factor per learner, and there is
no step that removes duplicates. Departure: each of the two phases is one batch.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.operators.swarm_moves import partners
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import product


class TLBO(Native):
    """Learners follow the gap between the best and the mean, and then learn from one another."""

    population: int = setting(50, low=2)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness, learners = evaluator(x), np.arange(len(x))
        while evaluator.next_generation(x, fitness):
            teaching, trial = rng.integers(1, 3, len(x)), rng.random(x.shape)
            _teach(trial, x, x[fitness.argmin()], np.add.reduce(x) / len(x), teaching)
            box.repair(trial, x)
            greedy(x, fitness, trial, evaluator(trial))

            others, trial = partners(learners, len(x), rng), rng.random(x.shape)
            _learn(trial, x, fitness, others)
            box.repair(trial, x)
            greedy(x, fitness, trial, evaluator(trial))


@in_place_kernel
def _teach(trial: Array, x: Array, teacher: Array, mean: Array, teaching: Array) -> None:
    """Turn the uniform draws r in `trial` into x + r (teacher - T_F mean)."""
    for i in range(len(x)):
        for j in blocks(len(mean)):
            trial[i, j] = x[i, j] + product(trial[i, j], teacher[j] - teaching[i] * mean[j])


@in_place_kernel
def _learn(trial: Array, x: Array, fitness: Array, others: Array) -> None:
    """Turn the draws into steps away from a worse learner, or towards any other."""
    for i, other in enumerate(others):
        towards = -1.0 if fitness[i] < fitness[other] else 1.0
        for j in blocks(x.shape[1]):
            trial[i, j] = x[i, j] + product(trial[i, j] * towards, x[other, j] - x[i, j])
