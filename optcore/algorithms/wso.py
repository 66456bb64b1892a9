"""White shark optimiser (Braik et al. 2022), in the form of the authors' code, not of the article.

Departures: the code lets sharks leave the box and does not evaluate them there, while here they
stay inside, by `bounds_rule`; and a school gathers round the best point, which the code mislays.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.selection import greedy
from optcore.settings import setting

_CONSTRICTION = 2 / abs(2 - 4.11 - math.sqrt(4.11**2 - 4 * 4.11))
_FREQUENCY = 0.07 + (0.75 - 0.07) / (0.75 + 0.07)


class WSO(Native):
    """A shark accelerates towards a random shark's best point, and now and then rests."""

    population: int = setting(30, low=1)
    bounds_rule: BoundsRule = "absorb"

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        bests, velocity, size = x.copy(), np.zeros_like(x), len(x)
        last = evaluator.batches_left(size)
        for t in range(1, last + 1):
            evaluator.next_generation(x, fitness)
            r1, r2, r3, r4, rest = rng.random((5, size, 1))
            pull = np.abs(2 * r1 - r2 - r3) / (1 + 2 * r4)
            velocity = _CONSTRICTION * velocity + pull * (bests[rng.integers(size, size=size)] - x)
            resting = rest < 1 / (6.25 + math.exp(min((last / 2 - t) / 100, 700)))
            x, before = np.where(resting, x, x + velocity / _FREQUENCY), x

            best = bests[fitness.argmin()]
            for i, j in np.argwhere(rng.random(x.shape) < -math.expm1(-0.0005 * t / last)):
                near = best[j] + rng.uniform(-1, 1) * rng.random() * abs(best[j] - x[i, j])
                x[i, j] = rng.random() * (near + x[i - 1, j]) / 2 if i else near
            box.repair(x, before, velocity)
            greedy(bests, fitness, x, evaluator(x))
