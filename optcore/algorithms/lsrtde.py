"""L-SRTDE: DE steered by its success rate (Stanovov and Semenkin 2024), which won CEC 2024.

It is written from the description of the competition entry in the manual's page on rivals.

The entry takes one trial at a time, and a success joins the newest points at once. Here a run of
trials is evaluated together for as long as none can depend on another's outcome, which leaves the
search as it is. `update="batch"` evaluates whole generations, which is quicker but another search.
"""

import math
from typing import Literal

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, helper, in_place_kernel
from optcore.operators.adaptation import successes
from optcore.operators.bounds import BoundsRule, Box, clipped, repaired
from optcore.operators.random_stream import below, new_stream, normals, uniform, uniforms
from optcore.operators.selection import copy_row, keep_best
from optcore.settings import setting
from optcore.simd.blocks import at_column, blocks
from optcore.simd.lanes import lane_sum, lanes, where

PAPER_NAME = "L-SRTDE"

_PRESSURE = 3.0  # The newest point of rank k in N is drawn with the weight exp(-3 k / N).


class LSRTDE(Native):
    """DE on the newest and the best points. Both populations fall, by default from 20 x dim."""

    population: int | None = setting(None, low=4)
    min_population: int = setting(4, low=4)
    memory: int = setting(5, low=1)
    update: Literal["batch", "sequential"] = "sequential"
    bounds_rule: BoundsRule = "redraw"

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 20 * dim

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, first = new_stream(rng), self.size_of_first_population(evaluator.dim)
        last = min(self.min_population, first)
        box = Box(evaluator, self.bounds_rule, stream)
        memory_cr, slot, success_rate, turn = np.ones(self.memory), 0, 0.5, 0
        ones, one_by_one = np.ones(evaluator.dim), self.update == "sequential"
        x = evaluator.sample(first, rng)
        fitness = evaluator(x)
        top = x[fitness.argsort()]
        new = top.copy()
        both = np.tile(np.sort(fitness), 2)  # One array, so that a changing penalty rescores both.
        while evaluator.next_generation(new, both):
            size = len(new)
            new_fitness, top_fitness = both[:size], both[size:]
            mean_f = 0.4 + 0.25 * math.tanh(5 * success_rate)
            elite = max(2, int(0.7 * math.exp(-7 * success_rate) * size))
            picks, (f, cr, before, score) = np.empty((size, 4), np.int64), np.empty((4, size))
            _pick(stream, picks, new_fitness.argsort(), top_fitness.argsort(), elite)
            _draw_parameters(stream, f, cr, mean_f, memory_cr)

            trial, start = np.empty(new.shape), 0
            while start < size:
                end = _independent(picks, start, turn) if one_by_one else size
                now = slice(start, end)
                _trials(
                    stream, trial, start, end, new, top, picks, f, cr, ones, box.limits, box.rule
                )
                before[now] = new_fitness.take(picks[now, 0])
                score[now] = evaluator(trial[now])
                turn = _accept(new, new_fitness, turn, trial[now], score[now], before[now])
                start = end

            (won,) = (score <= before).nonzero()
            success_rate = len(won) / size
            if len(won):
                means = successes(f, cr, before, score, weighted=True)  # None if all were ties
                memory_cr[slot] = (memory_cr[slot] + (means.lehmer_rate if means else 1)) / 2
                slot = (slot + 1) % self.memory
                top = np.concatenate([top, trial.take(won, axis=0)])
                top_fitness = np.concatenate([top_fitness, score.take(won)])

            size = int(first + (last - first) * evaluator.progress)
            top, top_fitness = keep_best(top, top_fitness, size)
            if size < len(new):
                kept = np.sort(new_fitness.argsort()[:size])  # They keep their order of age.
                new, new_fitness, turn = new.take(kept, axis=0), new_fitness.take(kept), turn % size
            both = np.concatenate([new_fitness, top_fitness])


@in_place_kernel
def _pick(stream: Array, picks: Array, new_order: Array, top_order: Array, elite: int) -> None:
    """Draw each trial's parent and a from the newest points, and its pbest and b from the best."""
    size = len(picks)
    for i in range(size):
        parent = best = below(stream, size)
        while best == parent:
            best = top_order[below(stream, elite)]
        a = b = best
        while a == best:
            a = new_order[_rank(stream, size)]
        while b in (best, a):
            b = below(stream, size)
        picks[i, 0], picks[i, 1], picks[i, 2], picks[i, 3] = parent, best, a, b


@helper
def _rank(stream: Array, size: int) -> int:
    share = -math.log(1 - uniform(stream) * (1 - math.exp(-_PRESSURE))) / _PRESSURE
    return min(int(share * size), size - 1)


@in_place_kernel
def _draw_parameters(stream: Array, f: Array, cr: Array, mean_f: float, memory: Array) -> None:
    for i in range(len(cr)):
        cr[i] = memory[below(stream, len(memory))]
    for block in blocks(len(cr)):
        f[block] = mean_f + 0.02 * normals(stream)
        cr[block] = clipped(cr[block] + 0.05 * normals(stream), 0.0, 1.0)


@in_place_kernel
def _independent(picks: Array, start: int, turn: int) -> int:
    """Return the first trial that needs a point which the trials from `start` may replace."""
    size = len(picks)
    for i in range(start, size):
        if min((picks[i, 0] - turn) % size, (picks[i, 2] - turn) % size) < i - start:
            return i
    return size


@in_place_kernel
def _trials(
    stream: Array,
    trial: Array,
    start: int,
    end: int,
    new: Array,
    top: Array,
    picks: Array,
    scale: Array,
    rate: Array,
    ones: Array,
    box: Array,
    rule: int,
) -> None:
    """Make these trials, and replace each rate by the share of coordinates that it really took."""
    dim = new.shape[1]
    for i in range(start, end):
        parent, best, a, b = picks[i, 0], picks[i, 1], picks[i, 2], picks[i, 3]
        f, cr, forced, count = scale[i], rate[i], below(stream, dim), lanes(0.0)
        for j in blocks(dim):
            x = new[parent, j]
            mutant = x + f * (top[best, j] - x) + f * (new[a, j] - top[b, j])
            taken = (uniforms(stream) < cr) | at_column(j, forced)
            count = count + where(taken, ones[j], 0.0)  # Beyond the row's end, `ones` reads as 0.
            trial[i, j] = repaired(stream, where(taken, mutant, x), x, box[0, j], box[1, j], rule)
        rate[i] = lane_sum(count) / dim


@in_place_kernel
def _accept(
    new: Array, fitness: Array, turn: int, trial: Array, score: Array, before: Array
) -> int:
    """Let each trial that is no worse than its parent replace the member whose turn it is."""
    for i in range(len(trial)):
        if score[i] <= before[i]:
            copy_row(new, turn, trial, i)
            fitness[turn] = score[i]
            turn = (turn + 1) % len(new)
    return turn
