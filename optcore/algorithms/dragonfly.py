"""Dragonfly algorithm (Mirjalili 2016), in the form of the author's code.

There the weights follow a schedule and are not settings, the first velocities are random points of
the box, and a neighbour must differ in every coordinate. Departure: all dragonflies move at once.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import Box
from optcore.operators.population import Population
from optcore.operators.swarm_moves import anywhere, levy_steps
from optcore.settings import setting

PAPER_NAME = "DA"


class Dragonfly(Native):
    """Neighbours separate, align and cohere; the best point is food, and the worst an enemy."""

    population: int = setting(30, low=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        box = Box(evaluator, self.bounds_rule, rng)
        swarm = Population(evaluator, box, evaluator.sample(self.population, rng))
        width = evaluator.upper - evaluator.lower
        velocity = anywhere(evaluator, self.population, rng)
        enemy, worst = swarm.x[0], -math.inf
        while swarm.next_generation():
            x, food, tau = swarm.x, swarm.leaders[0], evaluator.progress
            inside = (((x > evaluator.lower) & (x < evaluator.upper)) | (width == 0)).all(axis=1)
            threat = np.where(inside, swarm.fitness, -math.inf)
            if threat.max() > worst:
                enemy, worst = x[threat.argmax()], threat.max()
            radius = width * (0.25 + 2 * tau)
            sees_food, sees_enemy = (np.abs(x - [[food], [enemy]]) <= radius).all(axis=2)[..., None]

            gaps = np.abs(x[:, None] - x)
            near = ((gaps <= radius) & ((gaps > 0) | (width == 0))).all(axis=2)
            count = near.sum(axis=1, keepdims=True)
            alone, shares = count < 2, near / np.maximum(count, 1)
            alignment = np.where(alone, velocity, shares @ velocity)  # Eq. 3.2
            cohesion = np.where(alone, 0, shares @ x - x)  # Eq. 3.3
            terms = np.array([-count * cohesion, alignment, cohesion])  # The first is Eq. 3.1.

            weight = max(0.0, 0.1 - 0.2 * tau)
            feeding = (rng.uniform(0, 2 * weight, (3, 1, 1)) * terms).sum(axis=0)
            feeding += rng.uniform(0, 2) * (food - x) + weight * sees_enemy * (enemy + x)
            flocking = (rng.random(terms.shape) * terms).sum(axis=0)
            velocity = (0.9 - 0.5 * tau) * velocity + np.where(sees_food, feeding, flocking)
            lost = alone & ~sees_food
            velocity = np.where(lost, 0, np.clip(velocity, -width / 10, width / 10))  # Eq. 3.6
            swarm.move(x + velocity + lost * 0.01 * levy_steps(rng, x.shape) * x, velocity)
