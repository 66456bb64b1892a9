"""HPSODE: a swarm trial, then a differential trial, each kept if better (Shahrouzi et al. 2026).

Greedy selection makes every member its own personal best, so the paper's cognitive term is always
zero and `c_c` acts only through the inertia. Readings:

- The velocity, which the paper never defines, is the displacement made in the last iteration.
- Random factors are drawn per coordinate, and `c_d`, which is not given, is 2 like the others.
- An iteration is two batches.
- The paper has no rule at the bounds. Under `clip`, members gather on a bound and never leave it.

Departure: the two members of Eq. 4 are taken after the swarm step, not from the iteration before.
"""

import numpy as np

from optcore.algorithms.native import Native
from optcore.algorithms.random_search import RandomSearch
from optcore.evaluator import Evaluator
from optcore.jit import Array, kernel
from optcore.operators.bounds import BoundsRule, Box, repaired
from optcore.operators.random_stream import below, new_stream, other_than, uniforms
from optcore.operators.selection import greedy
from optcore.settings import added_setting, setting
from optcore.simd.blocks import blocks


class HPSODE(Native):
    """Hybrid of PSO and DE, with cognitive, social and differential coefficients.

    The paper adds three components to a swarm. Without `differential` there is no second trial, and
    the inertia joins the first, as in PSO. Without `greedy`, members always move, and remember
    their best points. Without `dynamic_inertia`, the inertia stays at the mean of Eq. 5. `swarm` is
    the first trial; with neither trial, points are drawn at random.
    """

    population: int = setting(50, low=2)
    c_c: float = setting(2.0, low=0)
    c_s: float = setting(2.0, low=0)
    c_d: float = setting(2.0, low=0)
    bounds_rule: BoundsRule = added_setting("halfway", implied="clip")
    swarm: bool = added_setting(True)
    differential: bool = added_setting(True)
    greedy: bool = added_setting(True)
    dynamic_inertia: bool = added_setting(True)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        if not (self.swarm or self.differential):
            RandomSearch(population=self.population).search(evaluator, rng)
            return
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        best = x if self.greedy else x.copy()  # `fitness` belongs to these points
        velocity = np.zeros_like(x)
        bounds = box.limits, box.rule

        def move_to(trial: Array) -> None:
            greedy(best, fitness, trial, evaluator(trial))
            if not self.greedy:
                x[:] = trial

        iterations = evaluator.batches_left((self.swarm + self.differential) * self.population)
        for t in range(1, iterations + 1):
            evaluator.next_generation(x, fitness)
            left = 1 - t / iterations if self.dynamic_inertia else 0.5
            inertia = left * (self.c_c + self.c_s + self.c_d) / 3
            before = x.copy()
            leader = int(fitness.argmin())
            if self.swarm and self.differential and self.greedy:
                move_to(_swarm_trial(stream, x, leader, self.c_s, *bounds))
            elif self.swarm:
                drift = (0.0 if self.differential else inertia) * velocity
                move_to(_particle_step(stream, x, drift, best, leader, self.c_c, self.c_s, *bounds))
            if self.differential:
                move_to(_differential_trial(stream, x, velocity, inertia, self.c_d, *bounds))
            velocity = x - before
            if self.bounds_rule == "absorb":
                velocity[(x == evaluator.lower) | (x == evaluator.upper)] = 0


@kernel
def _swarm_trial(stream: Array, x: Array, best: int, c_s: float, box: Array, rule: int) -> Array:
    """x_i + c_s U (g - x_i)."""
    size, dim = x.shape
    trial = np.empty_like(x)
    for i in range(size):
        for j in blocks(dim):
            step = c_s * uniforms(stream) * (x[best, j] - x[i, j])
            trial[i, j] = repaired(stream, x[i, j] + step, x[i, j], box[0, j], box[1, j], rule)
    return trial


@kernel
def _particle_step(
    stream: Array,
    x: Array,
    drift: Array,
    best: Array,
    leader: int,
    c_c: float,
    c_s: float,
    box: Array,
    rule: int,
) -> Array:
    """x_i + drift_i + c_c U (p_i - x_i) + c_s U (g - x_i): Eq. 3 in full, after PSO's inertia."""
    size, dim = x.shape
    trial = np.empty_like(x)
    for i in range(size):
        for j in blocks(dim):
            step = drift[i, j] + c_c * uniforms(stream) * (best[i, j] - x[i, j])
            step += c_s * uniforms(stream) * (best[leader, j] - x[i, j])
            trial[i, j] = repaired(stream, x[i, j] + step, x[i, j], box[0, j], box[1, j], rule)
    return trial


@kernel
def _differential_trial(
    stream: Array, x: Array, velocity: Array, inertia: float, c_d: float, box: Array, rule: int
) -> Array:
    """x_i + w V_i + c_d U (x_a - x_b), with a and b distinct."""
    size, dim = x.shape
    trial = np.empty_like(x)
    for i in range(size):
        a = below(stream, size)
        b = other_than(stream, size, a)
        for j in blocks(dim):
            step = inertia * velocity[i, j] + c_d * uniforms(stream) * (x[a, j] - x[b, j])
            trial[i, j] = repaired(stream, x[i, j] + step, x[i, j], box[0, j], box[1, j], rule)
    return trial
