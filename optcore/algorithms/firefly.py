"""Firefly algorithm (Yang 2009), in the form of the author's code.

There the attraction has a floor, the random step is a share of each variable's range and shrinks
over the run, and fireflies are evaluated once per generation, after all their moves.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.random_stream import new_stream, uniforms
from optcore.operators.selection import copy_row
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.elementary import exp
from optcore.simd.lanes import lane_sum, lanes

PAPER_NAME = "FA"

_FINAL_SHARE = 1e-4 / 0.9  # of alpha, in the author's schedule


class Firefly(Native):
    """Each firefly moves towards every brighter one, with an attraction that fades with distance.

    The attraction goes from `beta` to `beta_min` as exp(-gamma r^2). The random step `alpha` is
    multiplied by `damping` each generation; null shrinks it 9,000-fold over the budget.
    """

    revision = "2"

    population: int = setting(20, low=2)
    alpha: float = setting(0.25, low=0)
    beta: float = setting(1.0, low=0)
    beta_min: float = setting(0.2, low=0)
    gamma: float = setting(1.0, low=0)
    damping: float | None = setting(None, above=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, width = new_stream(rng), evaluator.upper - evaluator.lower
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(self.population, rng)
        fitness, share, pull = evaluator(x), 1.0, np.zeros(len(x))
        attraction = self.beta, self.beta_min, self.gamma
        while evaluator.next_generation(x, fitness):
            share = share * self.damping if self.damping else _FINAL_SHARE**evaluator.progress
            order = fitness.argsort()
            old = x.take(order, axis=0)
            _fly(stream, x, pull, old, fitness.take(order), width, self.alpha * share, *attraction)
            box.repair(x, old)
            fitness = evaluator(x)


@in_place_kernel
def _fly(
    stream: Array,
    x: Array,
    pull: Array,
    old: Array,
    fitness: Array,
    width: Array,
    alpha: float,
    beta: float,
    floor: float,
    gamma: float,
) -> None:
    """Move the fireflies, which are sorted brightest first, towards where brighter ones were."""
    size, dim = x.shape
    for i in range(size):
        copy_row(x, i, old, i)
    for k in range(size - 1):
        for i in range(k + 1, size):
            square = lanes(0.0)
            for j in blocks(dim):
                square += (x[i, j] - x[k, j]) * (x[i, j] - x[k, j])
            pull[i] = lane_sum(square)
        for block in blocks(size):
            pull[block] = floor + (beta - floor) * exp(-gamma * pull[block])
        for j in blocks(dim):
            bright, noise = old[k, j], alpha * width[j]
            for i in range(k + 1, size):
                if fitness[k] < fitness[i]:
                    step = pull[i] * (bright - x[i, j]) + noise * (uniforms(stream) - 0.5)
                    x[i, j] = x[i, j] + step
