"""Sand cat swarm optimisation (Seyyedabbasi and Kiani 2023), in the form of the authors' code.

Reading: the angle, a whole number from 1 to 360 that the code takes for radians, is drawn
uniformly. Departure: all cats move at once.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.swarm_moves import encircle
from optcore.settings import setting


class SCSO(Native):
    """A cat attacks the best point or searches by a random cat; the `sensitivity` falls to 0."""

    population: int = setting(30, low=1)
    sensitivity: float = setting(2.0, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        cats = Population(evaluator, box, evaluator.sample(self.population, rng))
        each, columns = (self.population, 1), np.arange(evaluator.dim)
        while cats.next_generation():
            x, best = cats.x, cats.leaders[0]
            hearing = self.sensitivity * (1 - evaluator.progress)
            r, u = rng.uniform(0, hearing, each), rng.random(x.shape)
            attack = encircle(best, x, r * np.cos(rng.integers(1, 361, x.shape)), u)
            search = r * (x[rng.integers(len(x), size=x.shape), columns] - u * x)
            cats.move(np.where(rng.uniform(0, hearing, each) <= 1, attack, search))
