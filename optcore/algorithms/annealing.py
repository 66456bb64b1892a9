"""Simulated annealing (Kirkpatrick et al. 1983) with the moves of Corana et al. (1987).

One coordinate moves at a time, by a step that is adjusted until about half of its moves are
accepted. Departures: the temperatures share the budget equally, the chain starts at the best of a
few random points, and it does not return to the best point when the temperature falls.

As in Corana et al., `redraw` draws the move again, within its step, until it is inside the box.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.constraints import INFEASIBLE
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.bounds import BoundsRule, Box
from optcore.settings import added_setting, setting

PAPER_NAME = "SA"

_FIRST_SAMPLE = 20


class Annealing(Native):
    """The temperature falls to `final_temperature` in steps of the factor `cooling`.

    A null `temperature` starts at the spread of the first random points' values. Steps are
    adjusted after every `sweeps` passes over the variables.
    """

    temperature: float | None = setting(None, above=0)
    final_temperature: float = setting(1e-10, above=0)
    cooling: float = setting(0.95, above=0, below=1)
    sweeps: int = setting(20, low=1)
    bounds_rule: BoundsRule = added_setting("redraw")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.temperature and self.temperature < self.final_temperature:
            raise ConfigError(
                f"{self.id} setting 'temperature' must be at least final_temperature "
                f"({self.final_temperature:g}), not {self.temperature:g}"
            )

    def size_of_first_population(self, dim: int) -> int:
        return _FIRST_SAMPLE

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = None if self.bounds_rule == "redraw" else Box(evaluator, self.bounds_rule, rng)
        sample = evaluator.sample(_FIRST_SAMPLE, rng)
        values = evaluator(sample)
        x, fitness = sample[[values.argmin()]], values.min(keepdims=True)
        first = self.temperature or max(_spread(values), self.final_temperature)
        stages = 1 + (math.log(self.final_temperature) - math.log(first)) / math.log(self.cooling)
        width = evaluator.upper - evaluator.lower
        steps = width.copy()
        while True:
            accepted = np.zeros(evaluator.dim)
            for _ in range(self.sweeps):
                evaluator.next_generation(x, fitness)
                temperature = first * self.cooling ** int(stages * evaluator.progress)
                if box is None:
                    low = np.maximum(x - steps, evaluator.lower)
                    high = np.minimum(x + steps, evaluator.upper)
                    moves = np.minimum(low + (high - low) * rng.random(x.shape), high)
                else:
                    moves = rng.uniform(x - steps, x + steps)
                    box.repair(moves, x)
                accepted += _sweep(evaluator, x, fitness, moves[0], temperature, rng)
            rate = accepted / self.sweeps
            steps *= (1 + 5 * np.maximum(rate - 0.6, 0)) / (1 + 5 * np.maximum(0.4 - rate, 0))
            np.minimum(steps, width, out=steps)


def _sweep(
    evaluator: Evaluator,
    x: Array,
    fitness: Array,
    moves: Array,
    temperature: float,
    rng: np.random.Generator,
) -> Array:
    """Try each coordinate's move in turn, in place, and return which moves were accepted."""
    tolerated = rng.exponential(temperature, evaluator.dim)  # Metropolis: P(d < it) = exp(-d / T)
    accepted = np.zeros(evaluator.dim, dtype=bool)
    point, current = x[0], fitness.item()
    steps = zip(point.tolist(), moves.tolist(), tolerated.tolist(), strict=True)
    for j, (old, new, most) in enumerate(steps):
        point[j] = new
        score = evaluator(point)
        if score - current <= most:
            fitness[0] = current = score
            accepted[j] = True
        else:
            point[j] = old
    return accepted


def _spread(values: Array) -> float:
    """The standard deviation of the values that are true objectives, or 1 if they have none."""
    ordinary = values[np.abs(values) < INFEASIBLE]
    return float(ordinary.std() if len(ordinary) else 0) or 1.0
