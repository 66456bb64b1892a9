"""Horned lizard optimisation algorithm (Peraza-Vazquez et al. 2024), after a copy of their code.

There the worst lizard changes its skin without being evaluated, and keeps its old fitness.
Lizards move one at a time, each from the latest best point: their steps are so short that as one
batch they end about 30 times further off. Departure: the other lizards that enter a move, and the
change of skin, are those of the generation's start.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.selection import greedy_with_ties
from optcore.operators.swarm_moves import distinct, rescues, signs
from optcore.settings import setting

PALETTE = np.array(
    """0 0.00015992 0.001571596 0.001945436 0.002349794 0.00353364 0.0038906191 0.003906191
    0.199218762 0.19999693 0.247058824 0.39999392 0.401556397 0.401559436 0.498039216 0.498046845
    0.499992341 0.49999997 0.601556397 0.8 0.900000447 0.996093809 0.996109009 0.996872008
    0.998039245 0.998046875 0.998431444 0.999984801 0.999992371 1""".split(),  # noqa: SIM905
    dtype=float,
)
_SKINS = ((0.0, 0.4046661), (0.544051, 1.0))


class HLOA(Native):
    """A lizard hides near the best point or, in turns, squirts blood and walks away."""

    population: int = setting(30, low=4)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        lizards = Population(evaluator, box, evaluator.sample(self.population, rng))
        x, fitness, each, odd = lizards.x, lizards.fitness, (self.population, 1), True
        while lizards.next_generation():
            best, tau, worst = lizards.leaders[0], evaluator.progress, [fitness.argmax()]
            a, b, c, d = x[distinct(4, len(x), rng)]
            k1, k2 = rng.uniform(*_SKINS[rng.integers(2)], 2) * [1, signs(rng, ())]
            skin = best + k1 * np.sin((a - b)[worst] / 2) + k2 * np.sin((c - d)[worst] / 2)
            box.repair(skin, x[worst])
            x[worst] = skin

            # A trial is `pull` times the best point, plus `step`.
            c1, c2 = rng.choice(PALETTE, (2, *each))
            colour = np.sin(a) - np.cos(b) + signs(rng, each) * c2 * np.cos(c) - np.sin(d)
            if odd:
                speed = math.cos(math.pi / 2 * tau) + 1e-6
                escape = (speed - 0.009807) * x
            else:
                speed = 1.0
                escape = rng.uniform(-1, 1, each) * (0.5 - rng.standard_cauchy(each)) * x
            weak, rescue = rescues(x, fitness, rng)
            hides = rng.random(each) < 0.5
            step = np.where(weak, rescue, np.where(hides, 2 * (1 - tau) * c1 * colour, escape))
            pull = np.where(weak | hides, 1.0, speed)
            for i in range(len(x)):
                one = slice(i, i + 1)
                trial = pull[i] * lizards.leaders[0] + step[one]
                greedy_with_ties(x[one], fitness[one], trial, lizards.evaluate(trial, x[one]))
            odd = not odd
