"""SaDE: differential evolution with strategy adaptation (Qin, Huang and Suganthan 2009).

It follows the authors' code. Departures: the five random members of a mutant differ from the
current one too, K is drawn per member, and a strategy with no recent success keeps its centre of CR
instead of drawing a new one.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, helper, in_place_kernel
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.differential import cross
from optcore.operators.random_stream import below, new_stream, normal, uniform
from optcore.operators.selection import greedy_with_ties
from optcore.settings import added_setting, setting
from optcore.simd.blocks import blocks

PAPER_NAME = "SaDE"

_STRATEGIES = _RAND_1, _RAND_TO_BEST_2, _RAND_2, _CURRENT_TO_RAND_1 = range(4)


class SaDE(Native):
    """Four strategies, whose odds and rates follow the last `learning_period` generations."""

    population: int = setting(50, low=6)
    learning_period: int = setting(50, low=1)
    bounds_rule: BoundsRule = added_setting("redraw")

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, size, period = new_stream(rng), self.population, self.learning_period
        odds, centres = np.ones(len(_STRATEGIES)), np.full(len(_STRATEGIES), 0.5)
        # The period's trials; and by strategy their number, their successes and those ones' rates.
        used, rates = np.full((period, size), -1), np.empty((period, size))
        counts, good = np.zeros((len(odds), 2), np.int64), np.empty((len(odds), period * size))
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(size, rng)
        fitness, trial, generation = evaluator(x), np.empty_like(x), 0
        strategy, cr = np.empty(size, np.int64), np.empty(size)
        others = np.empty(size - 1, np.int64)
        while evaluator.next_generation(x, fitness):
            _assign(strategy, odds, rng.permutation(size), rng.random())
            _vary(stream, trial, cr, others, x, int(fitness.argmin()), strategy, centres)
            box.repair(trial, x)
            score = evaluator(trial)

            row = generation % period
            _remember(counts, good, used[row], rates[row], strategy, cr, fitness, score)
            greedy_with_ties(x, fitness, trial, score)
            generation += 1
            if generation >= period:
                _adapt(odds, centres, counts, good)


@in_place_kernel
def _assign(strategy: Array, odds: Array, slots: Array, offset: float) -> None:
    """Give each member a strategy by stochastic universal sampling."""
    total = odds[0] + odds[1] + odds[2] + odds[3]
    for i in range(len(slots)):
        strategy[i], edge, pointer = 0, 0.0, (slots[i] + offset) / len(slots)
        for k in range(3):
            edge += odds[k] / total
            strategy[i] += edge < pointer


@in_place_kernel
def _vary(
    stream: Array,
    trial: Array,
    cr: Array,
    others: Array,
    x: Array,
    best: int,
    strategy: Array,
    centres: Array,
) -> None:
    """Write each member's trial, and its CR drawn around its strategy's centre."""
    size, dim = x.shape
    for k in range(size - 1):
        others[k] = k + 1
    for i in range(size):
        cr[i] = -1.0
        while not 0 <= cr[i] <= 1:
            cr[i] = centres[strategy[i]] + 0.1 * normal(stream)
        for k in range(5):  # Shuffle five different offsets to the front.
            swap = k + below(stream, size - 1 - k)
            others[k], others[swap] = others[swap], others[k]
        a, b, c = (i + others[0]) % size, (i + others[1]) % size, (i + others[2]) % size
        d, e = (i + others[3]) % size, (i + others[4]) % size

        # Every strategy is x_i + pull (x_a - x_i) + F (x_b - x_c) + second (x_d - x_e).
        f = 0.5 + 0.3 * normal(stream)
        pull, second = 1.0, 0.0
        if strategy[i] == _RAND_TO_BEST_2:
            a, pull, second = best, f, f
        elif strategy[i] == _RAND_2:
            second = f
        elif strategy[i] == _CURRENT_TO_RAND_1:
            pull = uniform(stream)
        for j in blocks(dim):
            base = x[i, j] + pull * (x[a, j] - x[i, j])
            trial[i, j] = base + f * (x[b, j] - x[c, j]) + second * (x[d, j] - x[e, j])
    for i in range(size):
        cross(stream, trial, i, x, i, 1.0 if strategy[i] == _CURRENT_TO_RAND_1 else cr[i])


@in_place_kernel
def _remember(
    counts: Array,
    good: Array,
    used: Array,
    rates: Array,
    strategy: Array,
    cr: Array,
    fitness: Array,
    score: Array,
) -> None:
    """Let this generation replace the oldest, in whose `rates` a failure is negative.

    The rows of `good` are kept sorted, so that their medians need no search.
    """
    for i, k in enumerate(used):
        if k >= 0:
            counts[k, 0] -= 1
            if rates[i] >= 0:
                counts[k, 1] -= 1
                _remove(good[k], counts[k, 1], rates[i])
    for i, k in enumerate(strategy):
        used[i], rates[i] = k, cr[i] if score[i] <= fitness[i] else -1.0
        counts[k, 0] += 1
        if rates[i] >= 0:
            _insert(good[k], counts[k, 1], rates[i])
            counts[k, 1] += 1


@helper
def _remove(ordered: Array, last: int, value: float) -> None:
    carried = ordered[last]
    while carried != value:
        last -= 1
        ordered[last], carried = carried, ordered[last]


@helper
def _insert(ordered: Array, end: int, value: float) -> None:
    while end and ordered[end - 1] > value:
        ordered[end] = ordered[end - 1]
        end -= 1
    ordered[end] = value


@in_place_kernel
def _adapt(odds: Array, centres: Array, counts: Array, good: Array) -> None:
    """A strategy's odds are its rate of success, and its centre the median of its good rates."""
    for k in range(len(odds)):
        tried, won = counts[k, 0], counts[k, 1]
        odds[k] = won / max(tried, 1) + 0.01
        if won:
            centres[k] = (good[k, (won - 1) // 2] + good[k, won // 2]) / 2
