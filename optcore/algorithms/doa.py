"""Dingo optimisation algorithm (Peraza-Vazquez et al. 2021), in the form of the authors' code.

There the two betas and the size of an attacking group are drawn once a run, so runs differ widely.
Departure: one batch per generation.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.selection import greedy_with_ties
from optcore.operators.swarm_moves import distinct, rescues, signs
from optcore.settings import setting


class DOA(Native):
    """A dingo hunts with the chance `p`, in a group with the chance `q`, or else scavenges."""

    population: int = setting(30, low=4)
    p: float = setting(0.5, low=0, high=1)
    q: float = setting(0.7, low=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        size, beta1, growth = self.population, rng.uniform(-2, 2), math.exp(rng.uniform(-1, 1))
        group = round(rng.uniform(2, size / 2))
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        while evaluator.next_generation(x, fitness):
            best, other = x[fitness.argmin()], x[rng.integers(size, size=size)]
            hunts, together = rng.random((2, size, 1))
            attack = beta1 * (x[distinct(group, size, rng)].mean(axis=0) - x) - best  # Eq. 2
            chase = best + beta1 * growth * (other - x)  # Eq. 3
            scavenge = (growth * other + signs(rng, (size, 1)) * x) / 2  # Eq. 4
            trial = np.where(hunts < self.p, np.where(together < self.q, attack, chase), scavenge)
            weak, rescue = rescues(x, fitness, rng)
            trial = np.where(weak, best + rescue, trial)  # Eq. 6
            box.repair(trial, x)
            greedy_with_ties(x, fitness, trial, evaluator(trial))
