"""Cultural algorithm (Reynolds 1994), in the form of Heris's Yarpiz code.

The belief space holds the best point so far (situational knowledge) and a promising interval for
each variable (normative knowledge). Members move by normal steps scaled to those intervals, with
no selection.
"""

from typing import Literal

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box, clipped
from optcore.operators.population import Population
from optcore.operators.random_stream import new_stream, normals
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lanes, where

PAPER_NAME = "CA"


class Cultural(Native):
    """The best `acceptance` share of the members shape the beliefs; steps are `alpha` intervals.

    `influence` names what directs a step: the best point, or the interval. In the second case a
    step from inside the interval goes either way and is multiplied by `beta`.
    """

    revision = "2"

    population: int = setting(50, low=2)
    acceptance: float = setting(0.35, above=0, high=1)
    alpha: float = setting(0.3, above=0)
    beta: float = setting(0.5, above=0)
    influence: Literal["situational", "normative"] = "situational"

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        herd = Population(evaluator, box, evaluator.sample(self.population, rng))
        count = max(2, round(self.acceptance * self.population))
        ends, merits = np.full((2, 2, evaluator.dim), np.inf)
        situational = self.influence == "situational"
        while herd.next_generation():
            x, best, moved = herd.x, herd.leaders[0], np.empty(herd.x.shape)
            _revise(ends, merits, x, herd.fitness, herd.fitness.argsort()[:count])
            _step(stream, moved, x, best, ends, situational, self.alpha, self.beta)
            herd.move(moved)


@in_place_kernel
def _revise(ends: Array, merits: Array, x: Array, fitness: Array, accepted: Array) -> None:
    """Any accepted member can widen an interval, but it narrows only for a better one.

    `ends` holds the lower ends and the negated upper ones, and `merits` the fitness of the members
    that set them. `accepted` starts with the best.
    """
    for side in range(2):
        for j in blocks(x.shape[1]):
            least = merit = lanes(np.inf)
            for i in accepted:
                at = -x[i, j] if side else x[i, j]
                least, merit = where(at < least, at, least), where(at < least, fitness[i], merit)
            moves = (least < ends[side, j]) | (fitness[accepted[0]] < merits[side, j])
            ends[side, j] = where(moves, least, ends[side, j])
            merits[side, j] = where(moves, merit, merits[side, j])


@in_place_kernel
def _step(
    stream: Array,
    moved: Array,
    x: Array,
    best: Array,
    ends: Array,
    situational: bool,
    alpha: float,
    beta: float,
) -> None:
    for i in range(len(x)):
        for j in blocks(len(best)):
            at, low, high = x[i, j], ends[0, j], -ends[1, j]
            step = alpha * (high - low) * normals(stream)
            goal = best[j] if situational else clipped(at, low, high)
            undirected = step if situational else beta * step
            moved[i, j] = at + where(at < goal, abs(step), where(at > goal, -abs(step), undirected))
