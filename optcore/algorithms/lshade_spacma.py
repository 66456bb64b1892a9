"""LSHADE-SPACMA: L-SHADE with semi-parameter adaptation, joined with CMA-ES (Mohamed et al. 2017).

It follows the authors' code, in which the normal distribution starts small at the centre of the box
and is given up for good if it degenerates. Departures: that distribution sees the box scaled to
[-100, 100], for which its constants were set, and a member draws the memory slot for its kind of
mutation independently of the one for F and CR.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.adaptation import TERMINAL, draw_parameters, successes
from optcore.operators.archive import Archive
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.covariance import Gaussian
from optcore.operators.differential import binomial, current_to_pbest
from optcore.operators.random_stream import new_stream
from optcore.operators.selection import greedy, keep_best
from optcore.settings import added_setting, setting

PAPER_NAME = "LSHADE-SPACMA"


class LSHADESPACMA(Native):
    """A mutant is differential with a learnt probability, and otherwise drawn as in CMA-ES.

    That probability starts at `fcp` and keeps the share `c` of its value at each update. The
    population starts, by default, at 18 x dim.
    """

    population: int | None = setting(None, low=4)
    min_population: int = setting(4, low=4)
    memory: int = setting(5, low=1)
    p: float = setting(0.11, above=0, high=1)
    archive_rate: float = setting(1.4, low=0)
    fcp: float = setting(0.5, low=0, high=1)
    c: float = setting(0.8, low=0, high=1)
    bounds_rule: BoundsRule = added_setting("halfway")

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 18 * dim

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        first = self.size_of_first_population(evaluator.dim)
        last = min(self.min_population, first)
        archive = Archive(round(self.archive_rate * first), first, evaluator.dim)
        memory_f, memory_cr, slot = np.full(self.memory, 0.5), np.full(self.memory, 0.5), 0
        memory_fcp = np.full(self.memory, self.fcp)
        width = evaluator.upper - evaluator.lower
        centre, unit = evaluator.lower + width / 2, np.where(width > 0, width / 200, 1.0)
        mean = rng.random(evaluator.dim)
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(first, rng)
        fitness = evaluator(x)
        gaussian = Gaussian(mean, 0.5, first)
        while evaluator.next_generation(x, fitness):
            elite = fitness.argsort()[: max(2, round(self.p * len(x)))]
            f, cr = draw_parameters(stream, memory_f, memory_cr, len(x))
            if evaluator.progress <= 0.5:
                f = rng.uniform(0.45, 0.55, len(x))
            trial = current_to_pbest(stream, x, elite, archive.points, f, f)
            if gaussian.usable:
                normal = rng.random(len(x)) > memory_fcp[rng.integers(self.memory, size=len(x))]
                trial[normal] = centre + unit * gaussian.sample(int(normal.sum()), rng)
            binomial(stream, trial, x, cr)
            box.repair(trial, x)
            score = evaluator(trial)

            if won := successes(f, cr, fitness, score, weighted=True):
                memory_f[slot] = won.lehmer_scale
                if memory_cr[slot] != TERMINAL:
                    memory_cr[slot] = won.lehmer_rate
                if gaussian.usable:
                    gain = np.maximum(fitness - score, 0)
                    earned = gain[~normal].sum() / gain.sum()
                    fcp = self.c * memory_fcp[slot] + (1 - self.c) * earned
                    memory_fcp[slot] = min(max(fcp, 0.2), 0.8)
                slot = (slot + 1) % self.memory
            size = round(first + (last - first) * evaluator.progress)
            archive.update(stream, x, fitness, score, round(self.archive_rate * size))
            greedy(x, fitness, trial, score)
            x, fitness = keep_best(x, fitness, size)
            if gaussian.usable:
                gaussian.update((x - centre) / unit, fitness, evaluator.used / len(x))
