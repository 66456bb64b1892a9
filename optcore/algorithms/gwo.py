"""Grey wolf optimiser (Mirjalili, Mirjalili and Lewis 2014).

Reading: alpha, beta and delta are the three best points so far, as the paper says. The authors'
code forgets a leader that is overtaken instead of demoting it.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.random_stream import new_stream, uniforms
from optcore.operators.swarm_moves import encircled
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lanes


class GWO(Native):
    """Each wolf moves to the mean of three points around the leaders; `a` falls linearly to 0."""

    revision = "2"

    population: int = setting(30, low=3)
    a: float = setting(2.0, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        pack = Population(evaluator, box, evaluator.sample(self.population, rng), leaders=3)
        while pack.next_generation():
            moved = np.empty(pack.x.shape)
            _hunt(stream, moved, pack.x, pack.leaders, self.a * (1 - evaluator.progress))
            pack.move(moved)


@in_place_kernel
def _hunt(stream: Array, moved: Array, x: Array, leaders: Array, a: float) -> None:
    for i in range(len(x)):
        for j in blocks(x.shape[1]):
            total = lanes(0.0)
            for k in range(3):
                reach, weight = a * (2 * uniforms(stream) - 1), 2 * uniforms(stream)
                total += encircled(leaders[k, j], x[i, j], reach, weight)
            moved[i, j] = total / 3
