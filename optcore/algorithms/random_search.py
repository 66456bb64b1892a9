"""Pure random search (Brooks 1958): the baseline that any method should beat."""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.settings import setting

PAPER_NAME = "Random search"


class RandomSearch(Native):
    """Independent uniform points. `population` is only how many are evaluated at a time.

    None falls outside the box, so `bounds_rule` changes nothing.
    """

    population: int = setting(100, low=1)

    def size_of_first_population(self, dim: int) -> int:
        return 0

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        size = min(self.population, evaluator.budget)
        x, width = evaluator.sample(size, rng), evaluator.upper - evaluator.lower
        while evaluator.next_generation(x, evaluator(x)):
            x = evaluator.lower + width * rng.random(x.shape)
