"""Harris hawks optimisation (Heidari et al. 2019).

As in the authors' code, random factors are drawn once per hawk and the Levy step is not scaled.
Departures: all hawks move at once, dives are kept in the box and count against the budget, and
a hawk's known fitness is not evaluated again.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.random_stream import below, new_stream, uniform, uniforms
from optcore.operators.selection import copy_row, greedy_among
from optcore.operators.swarm_moves import encircled, levys
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lanes


class HHO(Native):
    """Hawks perch at random while the rabbit has energy, and then besiege it or dive at it."""

    revision = "2"

    population: int = setting(30, low=1)
    levy_scale: float = setting(1.0, low=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        hawks = Population(evaluator, box, evaluator.sample(self.population, rng))
        x, fitness = hawks.x, hawks.fitness
        aim, again, mean = np.empty_like(x), np.empty_like(x), np.empty(evaluator.dim)
        diving, missed = np.empty(len(x), bool), np.empty(len(x), np.int64)
        while hawks.next_generation():
            _aim(stream, aim, diving, mean, x, hawks.leaders[0], box.limits, evaluator.progress)
            trial = aim.copy()
            score = hawks.evaluate(trial, x)
            if count := _land(x, fitness, missed, diving, trial, score):
                divers, trial = missed[:count], again[:count]
                _swerve(stream, trial, aim, divers, self.levy_scale)
                score = hawks.evaluate(trial, x.take(divers, axis=0))
                greedy_among(x, fitness, divers, trial, score)


@in_place_kernel
def _aim(
    stream: Array,
    aim: Array,
    diving: Array,
    mean: Array,
    x: Array,
    rabbit: Array,
    box: Array,
    progress: float,
) -> None:
    """Write where each hawk is bound, whether that is a dive, and the hawks' mean position."""
    size, dim = x.shape
    for j in blocks(dim):
        total = lanes(0.0)
        for i in range(size):
            total += x[i, j]
        mean[j] = total / size
    for i in range(size):
        energy = 2 * (2 * uniform(stream) - 1) * (1 - progress)
        heads, other = uniform(stream) < 0.5, below(stream, size)
        r1, r2 = uniform(stream), uniform(stream)
        exploring, soft, jump = abs(energy) >= 1, abs(energy) >= 0.5, 2 * r1
        diving[i] = heads and not exploring
        for j in blocks(dim):
            if exploring and heads:  # Perch by the family,
                aim[i, j] = encircled(x[other, j], 2 * r2 * x[i, j], r1, 1.0)
            elif exploring:  # or on a tall tree.
                aim[i, j] = rabbit[j] - mean[j] - r1 * (box[0, j] + r2 * (box[1, j] - box[0, j]))
            elif heads:  # Dive,
                aim[i, j] = encircled(rabbit[j], x[i, j] if soft else mean[j], energy, jump)
            elif soft:  # or besiege.
                aim[i, j] = encircled(rabbit[j], x[i, j], energy, jump) - x[i, j]
            else:
                aim[i, j] = encircled(rabbit[j], x[i, j], energy, 1.0)


@in_place_kernel
def _land(
    x: Array, fitness: Array, missed: Array, diving: Array, trial: Array, score: Array
) -> int:
    """Move the hawks. Only a dive has to succeed: list those that did not, and count them."""
    count = 0
    for i in range(len(x)):
        if diving[i] and score[i] >= fitness[i]:
            missed[count] = i
            count += 1
        else:
            fitness[i] = score[i]
            copy_row(x, i, trial, i)
    return count


@in_place_kernel
def _swerve(stream: Array, trial: Array, aim: Array, divers: Array, scale: float) -> None:
    """A hawk that has missed tries again with a Levy step."""
    for k in range(len(divers)):
        for j in blocks(aim.shape[1]):
            trial[k, j] = aim[divers[k], j] + scale * uniforms(stream) * levys(stream)
