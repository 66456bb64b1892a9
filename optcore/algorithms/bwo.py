"""Beluga whale optimisation (Zhong, Li and Meng 2022), in the form of the authors' code.

There a swimming whale mixes different coordinates, which suits an optimum whose coordinates are
equal. Departure: the whales' moves are one batch, and the falls another.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy
from optcore.operators.swarm_moves import levy_steps, partners
from optcore.settings import setting


class BWO(Native):
    """A whale swims in a pair or preys near the best point, and a few then fall; all greedy."""

    population: int = setting(30, low=2)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        size, width = len(x), evaluator.upper - evaluator.lower
        while evaluator.next_generation(x, fitness):
            tau, other = evaluator.progress, x[partners(np.arange(size), size, rng)]
            balance, r3, r4 = rng.random((3, size, 1))
            balance *= 1 - tau / 2
            flight = 0.1 * r4 * (1 - tau) * levy_steps(rng, x.shape) * (other - x)
            preying = r3 * x[fitness.argmin()] - r4 * x + flight
            trial = np.where(balance > 0.5, _swim(x, other, rng), preying)
            box.repair(trial, x)
            greedy(x, fitness, trial, evaluator(trial))

            chance = 0.1 - 0.05 * tau
            falls = np.flatnonzero(balance <= chance)
            r5, r6, r7 = rng.random((3, len(falls), 1))
            whales, values = x[falls], fitness[falls]
            others = x[rng.integers(size, size=len(falls))]
            trial = r5 * whales - r6 * others + r7 * width * math.exp(-2 * size * chance * tau)
            box.repair(trial, whales)
            greedy(whales, values, trial, evaluator(trial))
            x[falls], fitness[falls] = whales, values


def _swim(x: Array, other: Array, rng: np.random.Generator) -> Array:
    """Rebuild pairs of coordinates from shuffled ones; only one pair if there are few."""
    (size, dim), rows = x.shape, np.arange(len(x))[:, None]
    shuffled, angle = rng.random(x.shape).argsort(axis=1), rng.uniform(0, 360, (size, 1))
    waves = rng.uniform(1, 2, (size, 1)) * np.hstack([np.sin(angle), np.cos(angle)])
    lead, own, trial = other[rows, shuffled[:, :1]], x[rows, shuffled], x.copy()
    if dim <= size / 5 or dim == 1:
        trial[rows, shuffled[:, :2]] += ((lead - own[:, :2][:, -1:]) * waves)[:, :dim]
    else:
        paired = own[:, : dim - dim % 2]
        trial[:, : dim - dim % 2] = paired + (lead - paired) * np.tile(waves, dim // 2)
    return trial
