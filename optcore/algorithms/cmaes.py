"""CMA-ES with the active update (Hansen 2016), restarted as IPOP or BIPOP.

IPOP is from Auger and Hansen (2005), and BIPOP from Hansen (2009) as his `cma` package has it. The
equations of a generation are in `operators.evolution_strategy`. Departures from the tutorial:

- Bounds are met as in that package: see `operators.eased_cube`. As there, no standard deviation
  exceeds a third of its range, and two flat generations in a row end a run.
- TolX is that package's. TolFun is relative, so that the units of the objective do not matter.
- NoEffectAxis is left out, since no axes are computed.
"""

import math
from collections.abc import Iterator
from statistics import median
from typing import ClassVar, Literal

import numpy as np

from optcore.algorithms.native import Native
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import BoundsRule
from optcore.operators.eased_cube import EasedCube
from optcore.operators.evolution_strategy import Strategy
from optcore.operators.random_stream import new_stream
from optcore.settings import added_setting, setting

PAPER_NAME = "CMA-ES"

_LARGEST_FACTOR = 2**9
_TOL_FUN, _TOL_X = 1e-13, 1e-11


class CMAES(Native):
    """Active CMA-ES with restarts from random points. `sigma` is a share of each variable's range.

    The first `population` is by default 4 + 3 ln(dim), of which half are `parents`. Each restart
    multiplies both by `growth`, up to 512 times their first size. Under `bipop`, as many
    evaluations again go to runs with smaller populations and steps.
    """

    revision: ClassVar[str] = "2"
    population: int | None = setting(None, low=4)
    parents: int | None = setting(None, low=1)
    sigma: float = setting(0.3, above=0, high=1)
    growth: float = setting(2.0, low=1, high=10)
    restarts: Literal["ipop", "bipop"] = "ipop"
    bounds_rule: BoundsRule = added_setting("reflect")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.parents and 2 * self.parents > (self.population or 0):
            raise ConfigError(
                f"{self.id} setting 'parents' needs a population of at least {2 * self.parents}"
            )

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 4 + int(3 * math.log(dim))

    def population_can_be_cut(self) -> bool:
        return super().population_can_be_cut() and not self.parents

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        cube = EasedCube(evaluator, self.bounds_rule, stream)
        if not cube.dim:
            evaluator(evaluator.lower)
            return
        first = self.size_of_first_population(cube.dim)
        for factor, sigma, deadline in self._runs(evaluator, rng):
            population, parents = int(factor * first), self.parents and int(factor * self.parents)
            mean = cube.start(evaluator.sample(1, rng)[0], population)
            strategy = Strategy(mean, sigma, population, parents, widest=1 / 3)
            termination = _Termination(strategy)
            while evaluator.used < deadline:
                u = strategy.sample(stream)
                x = cube.to_box(u)
                fitness = evaluator(x)
                evaluator.next_generation(x, fitness)
                order = fitness.argsort(-1, "stable")
                strategy.update(cube.penalised(order, fitness, u))
                if termination.is_met(fitness, order):
                    break

    def _runs(
        self, evaluator: Evaluator, rng: np.random.Generator
    ) -> Iterator[tuple[float, float, float]]:
        """Yield each run's factor on the population, its sigma, and the evaluation it ends by."""
        yield 1, self.sigma, math.inf
        factor, by_large = 1.0, 0
        while True:
            began = evaluator.used
            if self.restarts == "bipop" and began - by_large < by_large:
                smaller, sigma = factor ** (rng.random() ** 2), self.sigma * 0.01 ** rng.random()
                yield smaller, sigma, began + by_large / 2
            else:
                factor = min(factor * self.growth, _LARGEST_FACTOR)
                yield factor, self.sigma, math.inf
                by_large += evaluator.used - began


class _Termination:
    """The criteria of section B.3. The costly ones are tested at intervals."""

    def __init__(self, strategy: Strategy) -> None:
        population, n = strategy.x.shape
        self._strategy, self._span = strategy, 10 + math.ceil(30 * n / population)
        self._bests: list[float] = []
        self._medians: list[float] = []
        self._level, self._settled, self._flat = math.nan, 0, 0

    def is_met(self, fitness: Array, order: Array) -> bool:
        s, size, best = self._strategy, len(order), fitness.item(order.item(0))
        self._bests.append(best)
        self._medians.append(fitness.item(order.item(size // 2)))
        self._flat = self._flat + 1 if best == fitness.item(order.item(3 * size // 4)) else 0
        if abs(best - self._level) <= _TOL_FUN * abs(best):
            self._settled += 1
        else:
            self._level, self._settled = best, 1
        return (
            self._flat == 2
            or self._settled == self._span  # TolFun and EqualFunValues
            or not s.usable  # ConditionCov
            or (s.generation % 10 == 0 and _has_shrunk(s.m, s.sigma, s.C, s.p_c))
            or (s.generation % (20 + s.generation // 1000 * 100) == 0 and self._stagnates())
        )

    def _stagnates(self) -> bool:
        window = min(max(110 + self._span, len(self._bests) // 5), 20_000)
        part = int(0.3 * window)
        return len(self._bests) >= window and all(
            median(history[-part:]) >= median(history[-window : part - window])
            for history in (self._bests, self._medians)
        )


@in_place_kernel
def _has_shrunk(m: Array, sigma: float, C: Array, p_c: Array) -> bool:
    """TolX and NoEffectCoord."""
    largest = 0.0
    for i in range(len(m)):
        deviation = sigma * math.sqrt(C[i, i])
        if m[i] + 0.2 * deviation == m[i]:
            return True
        largest = max(largest, deviation, sigma * abs(p_c[i]))
    return largest < _TOL_X
