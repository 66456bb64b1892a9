"""Ant lion optimiser (Mirjalili 2015).

An ant is where a random walk, scaled to fill a trap, has got to at this point of the run.
Reading: antlions are drawn by 1 / f, which needs f > 0; otherwise the best one is taken.
Departure: a walk has 100 steps, not one for each iteration, whose square would set a run's cost.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, kernel
from optcore.operators.bounds import Box
from optcore.operators.random_stream import new_stream, uniform
from optcore.operators.selection import keep_best
from optcore.operators.swarm_moves import signs
from optcore.settings import setting

_STEPS = 100
_SHRINKING = ((0.1, 1e2), (0.5, 1e3), (0.75, 1e4), (0.9, 1e5), (0.95, 1e6))


class ALO(Native):
    """An ant is the mean of walks around the best antlion and around another; the best stay."""

    population: int = setting(30, low=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        stream, size = new_stream(rng), self.population
        x = evaluator.sample(size, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            tau, best = evaluator.progress, np.full(size, fitness.argmin())
            chosen = best
            if fitness.min() > 0:
                odds = fitness.min() / fitness
                chosen = rng.choice(size, size, p=odds / odds.sum())
            ratio = 1 + tau * max((rate for since, rate in _SHRINKING if tau > since), default=0)
            first, second = signs(rng, (2, 2, size, 1)) * box.limits[:, None, None] / ratio
            share = _walks(stream, first.size, int(tau * _STEPS)).reshape(first.shape)
            ants = (x[[chosen, best]] + first + share * (second - first)).mean(axis=0)
            box.repair(ants, x[chosen])
            x, fitness = keep_best(np.vstack([x, ants]), np.append(fitness, evaluator(ants)), size)


@kernel
def _walks(stream: Array, count: int, step: int) -> Array:
    """Where each of `count` walks is after `step` steps, as a share of the range that it covers."""
    shares = np.empty(count)
    for k in range(count):
        at = low = high = seen = 0
        for done in range(1, _STEPS + 1):
            at += 1 if uniform(stream) < 0.5 else -1
            low, high = min(low, at), max(high, at)
            seen = at if done == step else seen
        shares[k] = (seen - low) / (high - low)
    return shares
