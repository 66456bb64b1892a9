"""Moth-flame optimisation (Mirjalili 2015, Eqs. 3.12 to 3.14).

As in the author's code, a moth whose flame has gone out circles the last flame still burning but
keeps the distance to its own. Departure: moths can become flames at once, not a generation later.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.random_stream import new_stream, uniforms
from optcore.operators.swarm_moves import spiral
from optcore.settings import setting
from optcore.simd.blocks import blocks


class MFO(Native):
    """Moths spiral, with shape `b`, around the best points so far, of which ever fewer burn."""

    revision = "2"

    population: int = setting(30, low=1)
    b: float = setting(1.0, low=0, high=100)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, size = new_stream(rng), self.population
        box = Box(evaluator, self.bounds_rule, stream)
        flames = moths = evaluator.sample(size, rng)
        fitness = evaluator(moths)
        while evaluator.next_generation(moths, fitness):
            best = fitness.argsort()[:size]
            flames, fitness = flames.take(best, axis=0), fitness.take(best)
            moved = np.empty(moths.shape)
            _circle(stream, moved, moths, flames, self.b, evaluator.progress)
            box.repair(moved, moths)
            moths = moved
            flames = np.concatenate([flames, moths])
            fitness = np.concatenate([fitness, evaluator(moths)])


@in_place_kernel
def _circle(
    stream: Array, moved: Array, moths: Array, flames: Array, b: float, progress: float
) -> None:
    size, dim = moths.shape
    burning = round(size - (size - 1) * progress)
    for i in range(size):
        for j in blocks(dim):
            offset = abs(flames[i, j] - moths[i, j]) * spiral(uniforms(stream), b, progress)
            moved[i, j] = flames[min(i, burning - 1), j] + offset
