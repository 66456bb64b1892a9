"""Spotted hyena optimiser (Dhiman and Kumar 2017).

It follows the authors' code but for two faults there: every coordinate encircles the cluster's
first coordinates, and the best point is counted in the cluster's mean but not added to it, which
sends the whole pack to the origin whenever the best point stands alone.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import keep_best
from optcore.operators.swarm_moves import encircle
from optcore.settings import setting


class SHO(Native):
    """Each hyena moves to the mean of points around a cluster; `h` falls linearly to 0.

    The cluster is the best points so far whose values are within 0.5 to 1 of the best.
    """

    population: int = setting(30, low=1)
    h: float = setting(5.0, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        kept = x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            cluster = kept[fitness <= fitness.min() + rng.uniform(0.5, 1), None]
            h, size = self.h * (1 - evaluator.progress), (len(cluster), *x.shape)
            reach, weight = rng.uniform(-h, h, size), rng.uniform(0, 2, size)
            x, before = encircle(cluster, x, reach, weight).mean(axis=0), x
            box.repair(x, before)
            kept, fitness = keep_best(
                np.vstack([kept, x]), np.append(fitness, evaluator(x)), len(x)
            )
