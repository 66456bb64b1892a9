"""JADE: adaptive differential evolution with an archive (Zhang and Sanderson 2009, Table I).

Readings: pbest is one of the max(1, round(p N)) best, and a trial must be strictly better.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.adaptation import draw_parameters, successes
from optcore.operators.archive import Archive
from optcore.operators.bounds import BoundsRule, Box
from optcore.operators.differential import pbest_trials
from optcore.operators.random_stream import new_stream
from optcore.operators.selection import greedy
from optcore.settings import added_setting, setting


class JADE(Native):
    """Current-to-pbest DE that learns the centres of F and CR at the rate `c`."""

    population: int = setting(100, low=3)
    p: float = setting(0.05, above=0, high=1)
    c: float = setting(0.1, low=0, high=1)
    bounds_rule: BoundsRule = added_setting("halfway")

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        self.evolve(evaluator, new_stream(rng), x, fitness, evaluator.batches_left(len(x)))

    def evolve(
        self, evaluator: Evaluator, stream: Array, x: Array, fitness: Array, generations: int
    ) -> None:
        """Improve an evaluated population in place."""
        size = len(x)
        top = max(1, int(self.p * size + 0.5))
        box = Box(evaluator, self.bounds_rule, stream)
        archive = Archive(size, size, evaluator.dim)
        mu_f, mu_cr = np.full(1, 0.5), np.full(1, 0.5)
        for _ in range(generations):
            evaluator.next_generation(x, fitness)
            f, cr = draw_parameters(stream, mu_f, mu_cr, size)
            trial = pbest_trials(stream, x, fitness.argsort()[:top], archive.points, f, f, cr, box)
            score = evaluator(trial)

            if won := successes(f, cr, fitness, score, weighted=False):
                mu_f[0] += self.c * (won.lehmer_scale - mu_f[0])
                mu_cr[0] += self.c * (won.mean_rate - mu_cr[0])
                archive.update(stream, x, fitness, score, size)
                greedy(x, fitness, trial, score)
