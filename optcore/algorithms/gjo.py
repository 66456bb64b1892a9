"""Golden jackal optimisation (Chopra and Ansari 2022), in the form of the authors' code.

Reading: the pair is the two best points so far. The code forgets a male that is overtaken.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.swarm_moves import levy_steps
from optcore.settings import setting


class GJO(Native):
    """Each member moves to the mean of two points around the pair; the `energy` falls to 0."""

    population: int = setting(30, low=2)
    energy: float = setting(1.5, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        prey = Population(evaluator, box, evaluator.sample(self.population, rng), leaders=2)
        while prey.next_generation():
            x, pair = prey.x, prey.leaders[:, None]
            energy = self.energy * (1 - evaluator.progress) * rng.uniform(-1, 1, x.shape)
            levy = 0.05 * levy_steps(rng, x.shape)
            distance = np.where(np.abs(energy) < 1, levy * pair - x, pair - levy * x)
            prey.move((pair - energy * np.abs(distance)).mean(axis=0))
