"""Cuckoo search (Yang and Deb 2009), in the form of the authors' code.

There a Levy flight is scaled by the distance from the best nest, and abandoning a nest moves each
coordinate, with probability 1 - `discovery`, along the difference of two random nests.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.random_stream import below, new_stream, normals, uniform, uniforms
from optcore.operators.selection import greedy_with_ties
from optcore.operators.swarm_moves import levys
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import where

PAPER_NAME = "CS"


class Cuckoo(Native):
    """A generation is a Levy flight and then a partial rebuilding of every nest, both greedy."""

    revision = "2"

    population: int = setting(25, low=2)
    discovery: float = setting(0.25, low=0, high=1)
    step: float = setting(0.01, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(self.population, rng)
        fitness, trial = evaluator(x), np.empty_like(x)
        pairs = np.tile(np.arange(len(x)), (2, 1))
        while evaluator.next_generation(x, fitness):
            _fly(stream, trial, x, int(fitness.argmin()), self.step)
            box.repair(trial, x)
            greedy_with_ties(x, fitness, trial, evaluator(trial))

            _rebuild(stream, trial, x, pairs, self.discovery)
            box.repair(trial, x)
            greedy_with_ties(x, fitness, trial, evaluator(trial))


@in_place_kernel
def _fly(stream: Array, trial: Array, x: Array, best: int, step: float) -> None:
    for i in range(len(x)):
        for j in blocks(x.shape[1]):
            flight = levys(stream) * normals(stream)
            trial[i, j] = x[i, j] + step * flight * (x[i, j] - x[best, j])


@in_place_kernel
def _rebuild(stream: Array, trial: Array, x: Array, pairs: Array, discovery: float) -> None:
    """`pairs` holds two permutations of the nests, which are shuffled as they are used."""
    size, dim = x.shape
    scale = uniform(stream)
    for i in range(size):
        for row in range(2):
            k = i + below(stream, size - i)
            pairs[row, i], pairs[row, k] = pairs[row, k], pairs[row, i]
        for j in blocks(dim):
            moved = x[i, j] + scale * (x[pairs[0, i], j] - x[pairs[1, i], j])
            trial[i, j] = where(uniforms(stream) > discovery, moved, x[i, j])
