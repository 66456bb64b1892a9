"""Whale optimisation algorithm (Mirjalili and Lewis 2016).

As in the authors' code, A, C and the turn of the spiral are drawn once per whale, and the random
whale anew for each coordinate. Departure: all whales move at once, so the random whale is taken
from where the generation began.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.random_stream import below, new_stream, uniform
from optcore.operators.swarm_moves import encircled, spiral
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lanes


class WOA(Native):
    """A whale encircles the best point, or a random whale, or spirals with shape `b`."""

    revision = "2"

    population: int = setting(30, low=1)
    a: float = setting(2.0, above=0)
    b: float = setting(1.0, low=0, high=100)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        pod = Population(evaluator, box, evaluator.sample(self.population, rng))
        while pod.next_generation():
            moved = np.empty(pod.x.shape)
            _swim(stream, moved, pod.x, pod.leaders[0], self.a, self.b, evaluator.progress)
            pod.move(moved)


@in_place_kernel
def _swim(
    stream: Array, moved: Array, x: Array, best: Array, a: float, b: float, progress: float
) -> None:
    size, dim = x.shape
    for i in range(size):
        reach, weight = a * (1 - progress) * (2 * uniform(stream) - 1), 2 * uniform(stream)
        if uniform(stream) < 0.5:
            turn = spiral(lanes(uniform(stream)), b, progress)
            for j in blocks(dim):
                moved[i, j] = best[j] + abs(best[j] - x[i, j]) * turn
        elif abs(reach) < 1:
            for j in blocks(dim):
                moved[i, j] = encircled(best[j], x[i, j], reach, weight)
        else:
            for k in range(dim):
                moved[i, k] = encircled(x[below(stream, size), k], x[i, k], reach, weight)
