"""FOX (Mohammed and Rashid 2023), in the form of the authors' code.

There "best / time" is MATLAB's least-squares division, so a jump lands on the line through the
origin and the random times, whatever the best point. The walk is in the variables' own units.
Departure: all foxes move at once.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.settings import setting


class FOX(Native):
    """Half of the foxes jump, mostly with the factor `c1`; the others walk from the best point."""

    population: int = setting(30, low=1)
    c1: float = setting(0.18, low=0)
    c2: float = setting(0.82, low=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        foxes = Population(evaluator, box, evaluator.sample(self.population, rng))
        least_time = 1.0
        while foxes.next_generation():
            best, times = foxes.leaders[0], rng.random(foxes.x.shape)
            coin, side = rng.random((2, len(times), 1))
            mean_time, jumping = times.mean(axis=1, keepdims=True), coin >= 0.5
            least_time = mean_time[jumping].min(initial=least_time)

            speed = (times @ best / (times**2).sum(axis=1))[:, None]
            height = 0.5 * 9.81 * (mean_time / 2) ** 2
            jump = 0.5 * speed * times * height * np.where(side > 0.18, self.c1, self.c2)
            walk = best + rng.normal(0, 2 * (1 - evaluator.progress) * least_time, times.shape)
            foxes.move(np.where(jumping, jump, walk))
