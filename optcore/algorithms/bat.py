"""Bat algorithm (Yang 2010), in the form of the author's code.

There loudness and pulse rate are constant, the local walk is a small normal step from the best
point, and the frequency has the sign that accelerates a bat towards that point. Departures: all
bats move at once, and the rule at the bounds acts on the trials.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.random_stream import new_stream, normals, uniform
from optcore.operators.selection import copy_row
from optcore.settings import setting
from optcore.simd.blocks import blocks

PAPER_NAME = "BA"


class Bat(Native):
    """A bat flies with probability `pulse_rate`, and otherwise takes a `walk` from the best point.

    It moves to a trial that is no worse with probability `loudness`. `walk` is a standard
    deviation in the variables' own units.
    """

    revision = "2"

    population: int = setting(20, low=1)
    loudness: float = setting(0.5, low=0, high=1)
    pulse_rate: float = setting(0.5, low=0, high=1)
    max_frequency: float = setting(2.0, above=0)
    walk: float = setting(0.001, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        bats = Population(evaluator, box, evaluator.sample(self.population, rng))
        x, velocity, trial = bats.x, np.zeros_like(bats.x), np.empty_like(bats.x)
        manner = self.max_frequency, self.pulse_rate, self.walk
        while bats.next_generation():
            _fly(stream, trial, velocity, x, bats.leaders[0], *manner)
            score = bats.evaluate(trial, x, velocity)
            _accept(stream, x, bats.fitness, trial, score, self.loudness)


@in_place_kernel
def _fly(
    stream: Array,
    trial: Array,
    velocity: Array,
    x: Array,
    best: Array,
    max_frequency: float,
    pulse_rate: float,
    walk: float,
) -> None:
    for i in range(len(x)):
        frequency, flies = max_frequency * uniform(stream), uniform(stream) < pulse_rate
        for j in blocks(len(best)):
            velocity[i, j] = v = velocity[i, j] + frequency * (best[j] - x[i, j])
            trial[i, j] = x[i, j] + v if flies else best[j] + walk * normals(stream)


@in_place_kernel
def _accept(
    stream: Array, x: Array, fitness: Array, trial: Array, score: Array, loudness: float
) -> None:
    for i in range(len(x)):
        if score[i] <= fitness[i] and uniform(stream) < loudness:
            fitness[i] = score[i]
            copy_row(x, i, trial, i)
