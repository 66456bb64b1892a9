"""Global-best particle swarm optimisation with inertia (Shi and Eberhart 1998, Eq. 2).

The defaults are the constriction values of Clerc and Kennedy (2002). Readings: random factors are
drawn per coordinate, and the swarm moves as one batch. The sources have no rule at the bounds;
under `clip`, a particle keeps the velocity that holds it against a bound.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.operators.bounds import BoundsRule
from optcore.operators.particle_swarm import Swarm
from optcore.operators.random_stream import new_stream
from optcore.settings import added_setting, setting


class PSO(Native):
    """Particle swarm. `velocity_limit` is a share of each variable's range; null means none."""

    population: int = setting(50, low=1)
    inertia: float = setting(0.7298, low=0)
    c1: float = setting(1.49618, low=0)
    c2: float = setting(1.49618, low=0)
    velocity_limit: float | None = setting(0.2, above=0)
    bounds_rule: BoundsRule = added_setting("absorb", implied="clip")

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        width = evaluator.upper - evaluator.lower
        limit = self.velocity_limit * width if self.velocity_limit else np.full_like(width, np.inf)
        swarm = Swarm(
            evaluator,
            new_stream(rng),
            evaluator.sample(self.population, rng),
            limit,
            self.bounds_rule,
        )
        while evaluator.next_generation(swarm.x, swarm.fitness):
            swarm.follow_leader(self.inertia, self.c1, self.c2)
