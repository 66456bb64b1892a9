"""Artificial bee colony (Karaboga and Basturk 2007).

Onlookers choose with the weights 0.1 + 0.9 nectar / max(nectar) of the authors' code, and at most
one scout leaves per cycle. Departures: the employed bees are one batch and the onlookers another,
and sources are compared by fitness, because nectar cannot tell values below 1e-16 apart.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.bounds import Box
from optcore.operators.random_stream import below, new_stream, other_than, uniform
from optcore.operators.selection import copy_row
from optcore.settings import setting


class ABC(Native):
    """Half of the `population` of bees have a food source each, and the others look on.

    A source is abandoned after more than `limit` failures in a row; null means sources x dim.
    """

    revision = "2"

    population: int = setting(50, low=4)
    limit: int | None = setting(None, low=1)

    def size_of_first_population(self, dim: int) -> int:
        return self.population // 2

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, sources = new_stream(rng), self.size_of_first_population(evaluator.dim)
        limit = self.limit or sources * evaluator.dim
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(sources, rng)
        fitness = evaluator(x)
        failures, odds = np.zeros(sources, np.int64), np.empty(sources)
        employed, onlookers = np.arange(sources), np.empty(self.population - sources, np.int64)

        def forage(visited: Array) -> None:
            parents = x.take(visited, axis=0)
            trial = parents.copy()
            _vary(stream, trial, x, visited)
            box.repair(trial, parents)
            _remember(x, fitness, failures, visited, trial, evaluator(trial))

        while evaluator.next_generation(x, fitness):
            forage(employed)
            _choose(stream, onlookers, odds, fitness)
            forage(onlookers)
            if failures[spent := failures.argmax()] > limit:
                x[spent] = evaluator.sample(1, rng)[0]
                fitness[spent], failures[spent] = evaluator(x[spent]), 0


@in_place_kernel
def _vary(stream: Array, trial: Array, x: Array, visited: Array) -> None:
    """Change one coordinate of each source visited, by a share of its gap to another source."""
    for bee, source in enumerate(visited):
        j, other = below(stream, x.shape[1]), other_than(stream, len(x), source)
        trial[bee, j] += (2 * uniform(stream) - 1) * (x[source, j] - x[other, j])


@in_place_kernel
def _remember(
    x: Array, fitness: Array, failures: Array, visited: Array, trial: Array, score: Array
) -> None:
    """Keep each source's best improvement, or else count its visits as failures."""
    for source in visited:
        failures[source] += 1
    for bee, source in enumerate(visited):
        if score[bee] < fitness[source]:
            fitness[source], failures[source] = score[bee], 0
            copy_row(x, source, trial, bee)


@in_place_kernel
def _choose(stream: Array, onlookers: Array, odds: Array, fitness: Array) -> None:
    """Give each onlooker a source by roulette. `odds` is room for the wheel."""
    most = total = 0.0
    for i, f in enumerate(fitness):
        odds[i] = nectar = 1 / (1 + f) if f > 0 else 1 - f
        most = max(most, nectar)
    for i in range(len(odds)):
        odds[i] = total = total + 0.1 + 0.9 * odds[i] / most
    for bee in range(len(onlookers)):
        spin, source = total * uniform(stream), 0
        for i in range(len(odds)):
            source += odds[i] < spin
        onlookers[bee] = source
