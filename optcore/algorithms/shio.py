"""Success history intelligent optimiser (Fakhouri, Hamad and Alawamrah 2022), as in their code.

There the reach falls by a fixed step whatever the run's length, so after 375 iterations it passes 0
and grows again. Reading: the leaders are the three best points so far; in the code, a new best
point usually takes the third place too.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.swarm_moves import encircle
from optcore.settings import setting


class SHIO(Native):
    """A member moves to the mean of three points around the leaders; the reach is a - step t."""

    population: int = setting(30, low=3)
    a: float = setting(1.5, above=0)
    step: float = setting(0.004, low=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        swarm = Population(evaluator, box, evaluator.sample(self.population, rng), leaders=3)
        a, size = self.a, (3, *swarm.x.shape)
        while swarm.next_generation():
            a -= self.step
            reach, weight = a * rng.uniform(-1, 1, size), rng.random(size)
            swarm.move(encircle(swarm.leaders[:, None], swarm.x, reach, weight).mean(axis=0))
