"""Firefly algorithm (Yang 2009), in the form of Heris's Yarpiz code.

Unlike `firefly`, every move towards a brighter firefly is evaluated, so a generation is a batch of
up to N (N - 1) / 2 points. Distances are shares of the box's diagonal, and the best survive.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.random_stream import new_stream, uniforms
from optcore.operators.selection import greedy_among, keep_best
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lane_sum, lanes

PAPER_NAME = "FA (Yarpiz)"


class FireflyYarpiz(Native):
    """The attraction is `beta` exp(-gamma r^m), and the random step 0.05 `alpha` of each range.

    `alpha` is multiplied by `damping` each generation.
    """

    population: int = setting(25, low=2)
    alpha: float = setting(0.2, low=0)
    beta: float = setting(2.0, low=0)
    gamma: float = setting(1.0, low=0)
    m: float = setting(2.0, above=0)
    damping: float = setting(0.98, above=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        width = evaluator.upper - evaluator.lower
        diagonal, noise = float(np.linalg.norm(width)) or 1.0, 0.05 * self.alpha * width
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            movers, lights = np.nonzero(fitness[:, None] > fitness)
            if not len(movers):  # The original stands still; here each takes a random step.
                movers = lights = np.arange(len(x))
            movers, parents, trial = movers.copy(), x.take(movers, axis=0), x.take(lights, axis=0)
            _fly(stream, trial, parents, noise, diagonal, self.beta, self.gamma, self.m)
            box.repair(trial, parents)
            moved, score = x.copy(), np.full(len(x), np.inf)
            greedy_among(moved, score, movers, trial, evaluator(trial))
            x, fitness = keep_best(np.vstack([x, moved]), np.hstack([fitness, score]), len(x))
            noise *= self.damping


@in_place_kernel
def _fly(
    stream: Array,
    trial: Array,
    x: Array,
    noise: Array,
    diagonal: float,
    beta: float,
    gamma: float,
    m: float,
) -> None:
    """Replace each light in `trial` by a move towards it from the same row of `x`."""
    for i in range(len(x)):
        square = lanes(0.0)
        for j in blocks(len(noise)):
            square += (trial[i, j] - x[i, j]) * (trial[i, j] - x[i, j])
        pull = beta * math.exp(-gamma * (math.sqrt(lane_sum(square)) / diagonal) ** m)
        for j in blocks(len(noise)):
            step = pull * uniforms(stream) * (trial[i, j] - x[i, j])
            trial[i, j] = x[i, j] + step + noise[j] * (2 * uniforms(stream) - 1)
