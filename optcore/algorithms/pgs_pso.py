"""PGS-PSO: a swarm with probabilistic guide selection (Ravan, Rahami and Shokoohfar 2026).

Each particle follows a guide drawn by rank, and the draw sharpens over the run until the odds of
the second best to the best are alpha. Readings:

- Omega (Eq. 7) is derived from that condition, and the weights are raised to Omega^(t - 1).
- "Maximum velocity 0.1" is a share of the larger absolute bound, as in the paper's introduction.
- Random factors are drawn per coordinate, no particle guides itself, and the swarm is one batch.
- The first evaluation of the swarm is paid for from the budget.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, kernel
from optcore.operators.bounds import BoundsRule
from optcore.operators.particle_swarm import Swarm
from optcore.operators.random_stream import new_stream, uniform
from optcore.settings import added_setting, setting
from optcore.simd.blocks import blocks
from optcore.simd.elementary import exp

PAPER_NAME = "PGS-PSO"


class PGSPSO(Native):
    """Swarm whose guides are drawn by rank. Inertia is `inertia_decay` to the power t - 1.

    Without `guide_selection`, the best particle guides all, as in PSO. Without `sharpening`, the
    odds of the first iteration hold throughout.
    """

    population: int = setting(20, low=2)
    alpha: float = setting(0.2, above=0, below=1)
    selection_pressure: float = setting(0.99, above=0, below=1)
    c1: float = setting(1.5, low=0)
    c2: float = setting(1.5, low=0)
    inertia_decay: float = setting(0.99, low=0, high=1)
    velocity_limit: float = setting(0.1, above=0)
    bounds_rule: BoundsRule = added_setting("absorb", implied="clip")
    guide_selection: bool = added_setting(True)
    sharpening: bool = added_setting(True)

    def rank_weights(self) -> Array:
        """The weights b of the ranks from worst to best; the best has 1."""
        return np.linspace(1 - self.selection_pressure, 1, self.population)

    def omega(self, iterations: int) -> float:
        """The factor by which the weights' exponent grows in each iteration."""
        final_exponent = math.log(self.alpha) / math.log(self.rank_weights()[-2])
        return float(final_exponent ** (1 / max(1, iterations - 1)))

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        limit = self.velocity_limit * np.maximum(np.abs(evaluator.lower), np.abs(evaluator.upper))
        swarm = Swarm(
            evaluator, stream, evaluator.sample(self.population, rng), limit, self.bounds_rule
        )
        omega = self.omega(evaluator.batches_left(self.population)) if self.sharpening else 1.0
        log_weights = np.log(self.rank_weights())
        exponent = inertia = 1.0
        while evaluator.next_generation(swarm.x, swarm.fitness):
            if self.guide_selection:
                guides = draw_guides(stream, swarm.fitness.argsort(), log_weights, exponent)
                swarm.step(guides, inertia, self.c1, self.c2)
            else:
                swarm.follow_leader(inertia, self.c1, self.c2)
            exponent *= omega
            inertia *= self.inertia_decay


@kernel
def draw_guides(stream: Array, order: Array, log_weights: Array, exponent: float) -> Array:
    """Spin a roulette wheel for each particle, with its own slot taken out.

    `order` lists the particles from the best. The wheel is summed from the worst, so that small
    weights are not lost beside the best one's.
    """
    size = len(order)
    edges = np.empty(size + 1)
    for block in blocks(size):
        edges[block] = exp(exponent * log_weights[block])
    total = 0.0
    for k in range(size):
        edges[k], total = total, total + edges[k]
    edges[size] = total
    guides = np.empty(size, dtype=np.int64)
    for own in range(size):
        spin = uniform(stream) * (edges[own] + (edges[size] - edges[own + 1]))
        if spin >= edges[own]:
            spin += edges[own + 1] - edges[own]
        slot, span = 0, size
        while span > 1:
            half = span >> 1
            slot += half * (edges[slot + half] <= spin)
            span -= half
        guides[order[size - 1 - own]] = order[size - 1 - slot]
    return guides
