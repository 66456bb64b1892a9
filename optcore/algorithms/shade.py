"""SHADE: success-history adaptive differential evolution (Tanabe and Fukunaga 2013).

This is the 2013 version, which remembers the weighted arithmetic mean of the successful rates.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.adaptation import draw_parameters, successes
from optcore.operators.archive import Archive
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.differential import draw_guides, pbest_trials
from optcore.operators.random_stream import new_stream
from optcore.operators.selection import greedy_with_ties
from optcore.settings import added_setting, setting


class SHADE(Native):
    """JADE with a `memory` of past centres of F and CR. A null `p` is drawn from [2 / N, 0.2]."""

    population: int = setting(100, low=4)
    memory: int = setting(100, low=1)
    p: float | None = setting(None, above=0, high=1)
    archive_rate: float = setting(1.0, low=0)
    bounds_rule: BoundsRule = added_setting("halfway")

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, size = new_stream(rng), self.population
        fewest, most = (self.p * size, self.p * size) if self.p else (2.0, 0.2 * size)
        capacity = round(self.archive_rate * size)
        archive = Archive(capacity, size, evaluator.dim)
        memory_f, memory_cr, slot = np.full(self.memory, 0.5), np.full(self.memory, 0.5), 0
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(size, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            f, cr = draw_parameters(stream, memory_f, memory_cr, size)
            guides = draw_guides(stream, fitness.argsort(), fewest, most, True)
            trial = pbest_trials(stream, x, guides, archive.points, f, f, cr, box, guides=True)
            score = evaluator(trial)

            if won := successes(f, cr, fitness, score, weighted=True):
                memory_f[slot], memory_cr[slot] = won.lehmer_scale, won.mean_rate
                slot = (slot + 1) % self.memory
                archive.update(stream, x, fitness, score, capacity)
            greedy_with_ties(x, fitness, trial, score)
