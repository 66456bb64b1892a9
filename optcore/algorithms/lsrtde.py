"""L-SRTDE: DE steered by its success rate (Stanovov and Semenkina 2024), which won CEC 2024.

It is written from the description of the competition entry in the manual's page on rivals.

The method takes one trial at a time, and a success enters the population at once. Here a run of
trials is evaluated together for as long as none of them can depend on the outcome of another,
which leaves the search as it is.
"""

import math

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
from optcore.simd.lanes import where

PAPER_NAME = "L-SRTDE"

_PRESSURE = 3.0  # The newest point of rank k in N is drawn with the weight exp(-3 k / N).


class LSRTDE(Native):
    """DE on the newest and the best points. Both populations fall, by default from 20 x dim."""

    population: int | None = setting(None, low=4)
    min_population: int = setting(4, low=4)
    memory: int = setting(5, low=1)
    bounds_rule: BoundsRule = "redraw"

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 20 * dim

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, first = new_stream(rng), self.size_of_first_population(evaluator.dim)
        last = min(self.min_population, first)
        box = Box(evaluator, self.bounds_rule, stream)
        memory_cr, slot, success_rate, turn = np.ones(self.memory), 0, 0.5, 0
        x = evaluator.sample(first, rng)
        fitness = evaluator(x)
        new = x[fitness.argsort()]
        top = new.copy()
        both = np.tile(np.sort(fitness), 2)  # One array, so that a changing penalty rescores both.
        while evaluator.next_generation(new, both):
            size = len(new)
            new_fitness, top_fitness = both[:size], both[size:]
            mean_f = 0.4 + 0.25 * math.tanh(5 * success_rate)
            elite = max(2, int(0.7 * math.exp(-7 * success_rate) * size))
            picks, (f, cr, gain, score) = np.empty((size, 4), np.int64), np.empty((4, size))
            _pick(stream, picks, new_fitness.argsort(), top_fitness.argsort(), elite)
            _draw_parameters(stream, f, cr, mean_f, memory_cr)

            trial, crossed, start = np.empty(new.shape), np.empty(new.shape), 0
            while start < size:
                end = _trials(
                    stream, trial, crossed, start, turn, new, top, picks, f, cr, box.limits, box.rule
                )
                score[start:end] = evaluator(trial[start:end])
                turn = _accept(new, new_fitness, turn, trial, score, gain, picks, start, end)
                start = end

            won = np.flatnonzero(gain >= 0)
            success_rate = len(won) / size
            if len(won):
                mean_cr = _mean_rate(crossed[won].sum(axis=1) / evaluator.dim, gain[won])
                memory_cr[slot] = (memory_cr[slot] + mean_cr) / 2
                slot = (slot + 1) % self.memory
                top = np.concatenate([top, trial[won]])
                top_fitness = np.concatenate([top_fitness, score[won]])

            size = int(first + (last - first) * evaluator.progress)
            top, top_fitness = keep_best(top, top_fitness, size)
            if size < len(new):
                kept = np.sort(new_fitness.argsort()[:size])  # They keep their order of age.
                new, new_fitness, turn = new[kept], new_fitness[kept], turn % size
            both = np.concatenate([new_fitness, top_fitness])


def _mean_rate(shares: Array, gain: Array) -> float:
    """Return the Lehmer mean of the shares, weighted by the gains, or 1 if all were ties."""
    won = successes(shares, shares, gain, np.zeros(len(gain)), weighted=True)
    return won.lehmer_rate if won else 1.0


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
def _trials(
    stream: Array,
    trial: Array,
    crossed: Array,
    start: int,
    turn: int,
    new: Array,
    top: Array,
    picks: Array,
    scale: Array,
    rate: Array,
    box: Array,
    rule: int,
) -> int:
    """Make trials from `start`, and return the first that needs a point which they may replace."""
    size, dim = new.shape
    for i in range(start, size):
        parent, best, a, b = picks[i, 0], picks[i, 1], picks[i, 2], picks[i, 3]
        if min(_wait(parent, turn, size), _wait(a, turn, size)) < i - start:
            return i
        f, cr, forced = scale[i], rate[i], below(stream, dim)
        for j in blocks(dim):
            x = new[parent, j]
            mutant = x + f * (top[best, j] - x) + f * (new[a, j] - top[b, j])
            taken = (uniforms(stream) < cr) | at_column(j, forced)
            crossed[i, j] = where(taken, 1.0, 0.0)
            trial[i, j] = repaired(stream, where(taken, mutant, x), x, box[0, j], box[1, j], rule)
    return size


@helper
def _wait(member: int, turn: int, size: int) -> int:
    """Return how many more successes a member of the newest points outlasts."""
    return member - turn if member >= turn else member - turn + size


@in_place_kernel
def _accept(
    new: Array,
    fitness: Array,
    turn: int,
    trial: Array,
    score: Array,
    gain: Array,
    picks: Array,
    start: int,
    end: int,
) -> int:
    """Let each trial that is no worse than its parent replace the member whose turn it is."""
    for i in range(start, end):
        gain[i] = fitness[picks[i, 0]] - score[i]
        if gain[i] >= 0:
            copy_row(new, turn, trial, i)
            fitness[turn] = score[i]
            turn = (turn + 1) % len(new)
    return turn
