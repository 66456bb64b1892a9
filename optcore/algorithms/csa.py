"""Chameleon swarm algorithm (Braik 2021), in the form of the author's code.

There the article's rotation of the eyes is not called. Departure: iterations count from 2, since
the tongue's acceleration, by which a step is divided, is 0 in the first.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.operators.swarm_moves import anywhere, signs
from optcore.settings import setting


class CSA(Native):
    """A chameleon roams towards two best points or jumps near the best, then shoots its tongue."""

    population: int = setting(30, low=1)
    perception: float = setting(0.1, low=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        bests, velocity, size = x.copy(), 0.1 * x, len(x)
        last = evaluator.batches_left(size) + 1
        for t in range(2, last + 1):
            evaluator.next_generation(x, fitness)
            best, tau, before = bests[fitness.argmin()], t / last, x
            p1, p2 = 2 * math.exp(-2 * tau**2), 1 + math.tanh((t - last / 2) / 200)
            coin, r1, r2, r3, r4 = rng.random((5, size, 1))

            roam = x + p1 * r1 * (bests[rng.integers(size, size=size)] - x) + p2 * r2 * (best - x)
            reach = 2 * math.exp(-((4 * tau) ** 3)) * anywhere(evaluator, size, rng)
            x = np.where(coin < self.perception, best + signs(rng, x.shape) * reach, roam)

            earlier, inertia = velocity, (1 - tau) ** math.sqrt(tau)
            velocity = inertia * earlier + p1 * r3 * (bests - x) + p2 * r4 * (best - x)
            x += (velocity**2 - earlier**2) / (5180 * (1 - 1 / t))
            box.repair(x, before, velocity)
            greedy(bests, fitness, x, evaluator(x))
