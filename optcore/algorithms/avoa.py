"""African vultures optimisation algorithm (Abdollahzadeh, Gharehchopogh and Mirjalili 2021).

It follows ports of the authors' code. Reading: the two leaders are the best points so far; the
ports forget a first leader that is overtaken.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.swarm_moves import levy_steps
from optcore.settings import setting


class AVOA(Native):
    """The size of a vulture's satiety F picks one of three phases, each with two moves.

    `p1`, `p2` and `p3` are the chances of the first move where |F| is above 1, below 0.5 and in
    between. A vulture follows the better leader with the chance `alpha`.
    """

    population: int = setting(30, low=2)
    p1: float = setting(0.6, low=0, high=1)
    p2: float = setting(0.4, low=0, high=1)
    p3: float = setting(0.6, low=0, high=1)
    alpha: float = setting(0.8, low=0, high=1)
    gamma: float = setting(2.5, above=0)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        flock = Population(evaluator, box, evaluator.sample(self.population, rng), leaders=2)
        lower, width = evaluator.lower, evaluator.upper - evaluator.lower
        while flock.next_generation():
            x, pair, tau = flock.x, flock.leaders[:, None], evaluator.progress
            swing = math.sin(math.pi / 2 * tau) ** self.gamma + math.cos(math.pi / 2 * tau) - 1
            hunger = rng.uniform(1, 3) * (1 - tau) + rng.uniform(-2, 2) * swing
            f = hunger * rng.uniform(-1, 1, (len(x), 1))
            choice, coin, r1, r2 = rng.random((4, len(x), 1))
            leader = np.where(choice < self.alpha, *pair)
            distance = np.abs(2 * r1 * leader - x)

            roam = leader - f + r1 * (lower + r2 * width)
            explore = np.where(coin < self.p1, leader - f * distance, roam)
            rotate = leader - leader * x * (r1 * np.cos(x) + r2 * np.sin(x)) / (2 * np.pi)
            compete = np.where(coin < self.p3, distance * (f + r2) - (leader - x), rotate)
            gap = pair - x**2
            gather = (pair - f * pair * x / np.where(gap == 0, np.inf, gap)).mean(axis=0)
            dive = leader - f * np.abs(leader - x) * levy_steps(rng, x.shape)
            besiege = np.where(coin < self.p2, gather, dive)
            flock.move(np.where(abs(f) >= 1, explore, np.where(abs(f) >= 0.5, compete, besiege)))
