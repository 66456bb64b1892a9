"""JADEGBO: JADE for the first part of the run, then GBO on its population (Zraqou et al. 2026).

The text available has no equations, so the two parts are as their own authors define them.
Readings: JADE takes half of the iterations; `p`, `c` and `pr` keep their original defaults; GBO's
schedule starts afresh at the hand-over.
"""

import numpy as np

from optcore.algorithms.gbo import GBO
from optcore.algorithms.jade import JADE
from optcore.algorithms.native import Native
from optcore.algorithms.random_search import RandomSearch
from optcore.evaluator import Evaluator
from optcore.operators.bounds import BoundsRule
from optcore.operators.random_stream import new_stream
from optcore.settings import added_setting, setting


class JADEGBO(Native):
    """JADE for `jade_share` of the iterations, then GBO. A null `bounds_rule` is each one's own.

    Without `jade` or `gbo`, the other has the whole run. With neither, points are drawn at random.
    """

    population: int = setting(50, low=3)
    jade_share: float = setting(0.5, low=0, high=1)
    p: float = setting(0.05, above=0, high=1)
    c: float = setting(0.1, low=0, high=1)
    pr: float = setting(0.5, low=0, high=1)
    bounds_rule: BoundsRule | None = added_setting(None)  # type: ignore[assignment]
    jade: bool = added_setting(True)
    gbo: bool = added_setting(True)

    def rule_in_words(self) -> str:
        return self.bounds_rule or f"{JADE.bounds_rule} in JADE and {GBO.bounds_rule} in GBO"

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        if not (self.jade or self.gbo):
            RandomSearch(population=self.population).search(evaluator, rng)
            return
        stream = new_stream(rng)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        share = self.jade_share if self.jade and self.gbo else float(self.jade)
        generations = int(share * evaluator.batches_left(self.population))
        jade = JADE(p=self.p, c=self.c, bounds_rule=self.bounds_rule or JADE.bounds_rule)
        gbo = GBO(pr=self.pr, bounds_rule=self.bounds_rule or GBO.bounds_rule)
        jade.evolve(evaluator, stream, x, fitness, generations)
        gbo.evolve(evaluator, stream, x, fitness)
