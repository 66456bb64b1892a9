"""Sine cosine algorithm (Mirjalili 2016).

The paper tosses a coin between the sine and the cosine of an angle that is uniform on the circle.
The two have the same distribution, so only the cosine is computed.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.random_stream import new_stream, uniforms
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.elementary import cos_turns


class SCA(Native):
    """Members oscillate by their distance from the best point; the amplitude `a` falls to 0."""

    revision = "2"

    population: int = setting(30, low=1)
    a: float = setting(2.0, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        herd = Population(evaluator, box, evaluator.sample(self.population, rng))
        while herd.next_generation():
            moved = np.empty(herd.x.shape)
            _oscillate(stream, moved, herd.x, herd.leaders[0], self.a * (1 - evaluator.progress))
            herd.move(moved)


@in_place_kernel
def _oscillate(stream: Array, moved: Array, x: Array, best: Array, r1: float) -> None:
    for i in range(len(x)):
        for j in blocks(len(best)):
            cosine, r3 = cos_turns(uniforms(stream)), 2 * uniforms(stream)
            moved[i, j] = x[i, j] + r1 * cosine * abs(r3 * best[j] - x[i, j])
