"""PSO-GRG: a swarm whose best point is refined by GRG when it stalls (Varaee et al. 2021).

Readings:

- GRG runs after `stall` iterations without improvement, and once more at the end. It is not run
  again from a point where it has already started or ended.
- The paper's counts seem to leave out GRG's evaluations; here they are charged to the budget. So
  the last call comes when `reserve` of the budget is left, and the swarm uses whatever remains.
  With `iterations` set, as in the paper's protocol, it comes after that many and ends the run.
- The velocity limit, given as 10 to 20% of the range, is 20%; the constriction factor is 1.

Departure: the paper lets particles leave the box and does not evaluate them there. Here they stay
inside, by `bounds_rule`.
"""

from typing import ClassVar

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.bounds import BoundsRule
from optcore.operators.grg import grg
from optcore.operators.particle_swarm import Swarm
from optcore.operators.random_stream import new_stream
from optcore.settings import added_setting, setting

PAPER_NAME = "PSO-GRG"


class PSOGRG(Native):
    """Particle swarm, by default of 20 x dim, with generalised reduced gradient refinement.

    Without `grg`, the swarm has the whole budget.
    """

    takes_differences: ClassVar[bool] = True
    population: int | None = setting(None, low=2)
    inertia: float = setting(0.6, low=0)
    c1: float = setting(2.0, low=0)
    c2: float = setting(2.0, low=0)
    velocity_limit: float = setting(0.2, above=0)
    stall: int = setting(10, low=1)
    reserve: float = setting(0.05, low=0, high=1)
    iterations: int | None = setting(None, low=1)
    bounds_rule: BoundsRule = added_setting("absorb", implied="clip")
    grg: bool = added_setting(True)

    def start(self, evaluator: Evaluator, size: int, rng: np.random.Generator) -> Array:
        """Return the swarm's first positions."""
        return evaluator.sample(size, rng)

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 20 * dim

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        size = self.size_of_first_population(evaluator.dim)
        limit = self.velocity_limit * (evaluator.upper - evaluator.lower)
        swarm = Swarm(
            evaluator, new_stream(rng), self.start(evaluator, size, rng), limit, self.bounds_rule
        )
        refined: set[bytes] = set()
        last_call = (1 - self.reserve) * evaluator.budget - size
        t, stalled = 1, 0
        while t != self.iterations and evaluator.next_generation(swarm.x, swarm.fitness):
            if self.grg and evaluator.used > last_call:
                _refine(evaluator, swarm, refined)
                last_call = evaluator.budget
            before = swarm.fitness[swarm.fitness.argmin()]
            swarm.follow_leader(self.inertia, self.c1, self.c2)
            t += 1
            stalled = 0 if swarm.fitness[swarm.fitness.argmin()] < before else stalled + 1
            if self.grg and stalled == self.stall:
                _refine(evaluator, swarm, refined)
                stalled = 0
        if self.grg:
            _refine(evaluator, swarm, refined)


def _refine(evaluator: Evaluator, swarm: Swarm, refined: set[bytes]) -> None:
    """Run GRG from the swarm's best point, and put the result in its place if it is better."""
    leader = swarm.fitness.argmin()
    if swarm.best[leader].tobytes() in refined:
        return
    refined.add(swarm.best[leader].tobytes())
    found = grg(evaluator, swarm.best[leader])
    if found is not None and found[1] < swarm.fitness[leader]:
        swarm.best[leader], swarm.fitness[leader] = found
        refined.add(swarm.best[leader].tobytes())
