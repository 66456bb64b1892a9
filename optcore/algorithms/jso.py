"""jSO: L-SHADE with staged limits on F and CR (Brest, Maucec and Boskovic 2017).

It follows the code entered in the CEC 2017 competition, from which the published results come:
- The memory of F starts at 0.3, and p falls from 0.25 to half of that.
- The last slot of the memory always reads 0.9, yet takes its turn to be written.
- A member is not its own pbest in the first half of the run.
- A remembered CR that has become terminal is averaged like any other, so it can recover.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.adaptation import draw_parameters, successes
from optcore.operators.archive import Archive
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.differential import draw_guides, pbest_trials
from optcore.operators.random_stream import new_stream
from optcore.operators.selection import greedy_with_ties, keep_best
from optcore.settings import added_setting, setting

PAPER_NAME = "jSO"


class JSO(Native):
    """Weighted current-to-pbest DE. The population starts, by default, at 25 ln(dim) sqrt(dim)."""

    population: int | None = setting(None, low=4)
    min_population: int = setting(4, low=4)
    memory: int = setting(5, low=2)
    p: float = setting(0.25, above=0, high=1)
    archive_rate: float = setting(1.0, low=0)
    bounds_rule: BoundsRule = added_setting("halfway")

    def size_of_first_population(self, dim: int) -> int:
        dim = max(2, dim)  # The rule gives no members at dim 1.
        return self.population or round(25 * math.log(dim) * math.sqrt(dim))

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, first = new_stream(rng), self.size_of_first_population(evaluator.dim)
        last = min(self.min_population, first)
        archive = Archive(round(self.archive_rate * first), first, evaluator.dim)
        memory_f, memory_cr, slot = np.full(self.memory, 0.3), np.full(self.memory, 0.8), 0
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(first, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            t = evaluator.progress
            memory_f[-1] = memory_cr[-1] = 0.9
            f, cr = draw_parameters(stream, memory_f, memory_cr, len(x))
            if t < 0.5:
                np.maximum(cr, 0.7 if t < 0.25 else 0.6, out=cr)
            if t < 0.6:
                np.minimum(f, 0.7, out=f)
            pull = f * (0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2)
            top = self.p * (1 - t / 2) * len(x)
            guides = draw_guides(stream, fitness.argsort(), top, top, t >= 0.5)
            trial = pbest_trials(stream, x, guides, archive.points, pull, f, cr, box, guides=True)
            score = evaluator(trial)

            if won := successes(f, cr, fitness, score, weighted=True):
                memory_f[slot] = (memory_f[slot] + won.lehmer_scale) / 2
                memory_cr[slot] = (memory_cr[slot] + won.lehmer_rate) / 2
                slot = (slot + 1) % self.memory
            size = round(first + (last - first) * evaluator.progress)
            archive.update(stream, x, fitness, score, int(self.archive_rate * size))
            greedy_with_ties(x, fitness, trial, score)
            x, fitness = keep_best(x, fitness, size)
