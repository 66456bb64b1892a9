"""Colliding bodies optimisation (Kaveh and Mahdavi 2014).

The coefficient of restitution falls from 1 to 0 over the budget. Reading: the paper's masses 1 / f
need f > 0. Here the worse body of a pair has the share min(|f|) / sum(|f|) of their mass, which is
the same for positive values and keeps the better body the heavier for all others.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lanes, product

_TINY = np.finfo(float).tiny


class CBO(Native):
    """Each body of the worse half runs into a resting one of the better half."""

    population: int = setting(20, low=2)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.population % 2:
            raise ConfigError(
                f"{self.id} setting 'population' must be even, as bodies collide in pairs, "
                f"not {self.population}"
            )

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            order = fitness.argsort()
            bodies, x = x.take(order, axis=0), rng.random(x.shape)
            _collide(x, bodies, fitness.take(order), 1 - evaluator.progress)
            box.repair(x, bodies)
            fitness = evaluator(x)


@in_place_kernel
def _collide(x: Array, bodies: Array, fitness: Array, restitution: float) -> None:
    """Turn the uniform draws in `x` into the new positions of the bodies, which are sorted."""
    half = len(bodies) // 2
    for resting in range(half):
        moving = half + resting
        a, b = abs(fitness[resting]) + _TINY, abs(fitness[moving]) + _TINY
        share = min(a, b) / (a + b)
        gains = lanes((1 + restitution) * share), share - product(restitution, 1 - share)
        for k, i in enumerate((resting, moving)):
            for j in blocks(x.shape[1]):
                velocity = gains[k] * (bodies[moving, j] - bodies[resting, j])
                x[i, j] = bodies[resting, j] + product(2 * x[i, j] - 1, velocity)
