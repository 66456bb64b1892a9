"""Multi-verse optimiser (Mirjalili, Mirjalili and Hatamlou 2016), as in the authors' code.

There the chance of a white hole follows the sorted values while the universes stay unsorted, and
the first is replaced by the generation's best. Its roulette wheel over negated values gives that
best universe whenever they are positive; here it always does.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.swarm_moves import anywhere, normalised, signs
from optcore.settings import setting


class MVO(Native):
    """Coordinates come from the generation's best, or through a wormhole from near the best so far.

    A wormhole's chance rises from `wep_min` to `wep_max`; a larger `p` shortens its reach sooner.
    """

    population: int = setting(30, low=2)
    wep_min: float = setting(0.2, low=0, high=1)
    wep_max: float = setting(1.0, low=0, high=1)
    p: float = setting(6.0, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        universes = Population(evaluator, box, evaluator.sample(self.population, rng))
        while universes.next_generation():
            x, fitness, tau = universes.x, universes.fitness, evaluator.progress
            wep = self.wep_min + (self.wep_max - self.wep_min) * tau  # Eq. 3.3
            reach = (1 - tau ** (1 / self.p)) * anywhere(evaluator, len(x), rng)  # Eq. 3.4
            white, worm = rng.random((2, *x.shape))
            elite = x[fitness.argmin()]
            moved = np.where(white < normalised(np.sort(fitness))[:, None], elite, x)  # Eq. 3.1
            moved = np.where(worm < wep, universes.leaders[0] + signs(rng, x.shape) * reach, moved)
            moved[0] = elite
            universes.move(moved)
