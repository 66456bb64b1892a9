"""L-SHADE: success-history DE with a shrinking population (Tanabe and Fukunaga 2014).

It follows the paper's Algorithm 2. Where the authors' C++ release of June 2014 differs, it follows
that release:

- The memory has 5 slots and the archive 1.4 times the population, where the paper has 6 and 2.6.
- A terminal CR is overwritten in its turn like any other, where the paper keeps it for good.
- pbest is one of at least two members.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.adaptation import draw_parameters, successes
from optcore.operators.archive import Archive
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.differential import pbest_trials
from optcore.operators.random_stream import new_stream
from optcore.operators.selection import greedy_with_ties, keep_best
from optcore.settings import added_setting, setting

PAPER_NAME = "L-SHADE"


class LSHADE(Native):
    """Success-history adaptive DE whose population falls linearly, by default from 18 x dim."""

    population: int | None = setting(None, low=4)
    min_population: int = setting(4, low=4)
    memory: int = setting(5, low=1)
    p: float = setting(0.11, above=0, high=1)
    archive_rate: float = setting(1.4, low=0)
    bounds_rule: BoundsRule = added_setting("halfway")

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 18 * dim

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        first = self.size_of_first_population(evaluator.dim)
        last = min(self.min_population, first)
        archive = Archive(round(self.archive_rate * first), first, evaluator.dim)
        memory_f, memory_cr, slot = np.full(self.memory, 0.5), np.full(self.memory, 0.5), 0
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(first, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            elite = fitness.argsort()[: max(2, round(self.p * len(x)))]
            f, cr = draw_parameters(stream, memory_f, memory_cr, len(x))
            trial = pbest_trials(stream, x, elite, archive.points, f, f, cr, box)
            score = evaluator(trial)

            if won := successes(f, cr, fitness, score, weighted=True):
                memory_f[slot], memory_cr[slot] = won.lehmer_scale, won.lehmer_rate
                slot = (slot + 1) % self.memory
            size = round(first + (last - first) * evaluator.progress)
            archive.update(stream, x, fitness, score, round(self.archive_rate * size))
            greedy_with_ties(x, fitness, trial, score)
            x, fitness = keep_best(x, fitness, size)
