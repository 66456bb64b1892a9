"""The gradient-based optimiser (Ahmadianfar, Bozorg-Haddad and Chu 2020).

A gradient search rule moves each member, and a local escaping operator sometimes replaces the
move. Both multiply by absolute positions, so GBO is biased to the origin. Readings:

- Where the paper and its authors' implementation differ, this follows the implementation; so f2
  is uniform, not normal.
- The population moves as one batch, with the best and worst taken at the start of the iteration.

Departure: in the authors' implementation the worst point stays that of the first population.
"""

import math

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, helper, kernel
from optcore.operators.bounds import Box, repaired
from optcore.operators.random_stream import below, new_stream, normals, uniform, uniforms
from optcore.operators.selection import greedy
from optcore.settings import setting
from optcore.simd.blocks import blocks
from optcore.simd.lanes import lane


class GBO(Native):
    """Gradient-based optimiser; `pr` is the probability of the escaping step."""

    population: int = setting(50, low=2)
    pr: float = setting(0.5, low=0, high=1)

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        x = evaluator.sample(self.population, rng)
        self.evolve(evaluator, new_stream(rng), x, evaluator(x))

    def evolve(self, evaluator: Evaluator, stream: Array, x: Array, fitness: Array) -> None:
        """Spend the rest of the budget on an evaluated population."""
        box = Box(evaluator, self.bounds_rule, stream)
        iterations = evaluator.batches_left(len(x))
        for t in range(1, iterations + 1):
            evaluator.next_generation(x, fitness)
            beta = 0.2 + (1 - (t / iterations) ** 3) ** 2
            alpha = abs(beta * math.sin(1.5 * math.pi + math.sin(1.5 * math.pi * beta)))
            best, worst = int(fitness.argmin()), int(fitness.argmax())
            trial = _trials(stream, x, best, worst, alpha, self.pr, box.limits, box.rule)
            greedy(x, fitness, trial, evaluator(trial))


@helper
def _signed(stream: Array, size: float) -> float:
    return size * (2 * uniform(stream) - 1)


@kernel
def _trials(
    stream: Array,
    x: Array,
    best: int,
    worst: int,
    alpha: float,
    pr: float,
    box: Array,
    rule: int,
) -> Array:
    size, dim = x.shape
    trial = np.empty_like(x)
    spread, ends = np.empty(dim), np.empty((2, dim))
    for i in range(size):
        r1, r2 = below(stream, size), below(stream, size)
        r3, r4 = below(stream, size), below(stream, size)
        rho, rho1 = _signed(stream, alpha), _signed(stream, alpha)
        e = 0.005 * uniform(stream)
        for j in blocks(dim):
            spread[j] = abs((x[r1, j] + x[r2, j] + x[r3, j] + x[r4, j]) * 0.25 - x[i, j])

        # The gradient search rule gives A from the member and C from the best, as rows of `ends`.
        draws = normals(stream)
        for end in range(2):
            base, head, tail = (best, r1, r2) if end else (i, best, r1)
            z1, z2 = lane(draws, end), lane(draws, 2 + end)
            reach, along, onward = 2 * uniform(stream), uniform(stream), uniform(stream)
            p1, p2, q1, q2 = uniform(stream), uniform(stream), uniform(stream), uniform(stream)
            for j in blocks(dim):
                direction = rho * (x[head, j] - x[tail, j])
                dx = uniforms(stream) * abs(x[best, j] - x[r1, j] + reach * spread[j]) * 0.5
                pull = 2 * rho1 * dx * x[i, j]
                z = x[base, j] - z1 * pull / (x[best, j] - x[worst, j] + e) + along * direction
                middle = (z + x[i, j]) * 0.5
                gap = p1 * (middle + p2 * dx) - q1 * (middle - q2 * dx)
                ends[end, j] = x[base, j] - z2 * pull / (gap + e) + onward * direction

        for j in blocks(dim):
            a, c = ends[0, j], ends[1, j]
            ra, rb = uniforms(stream), uniforms(stream)
            third = x[i, j] - alpha * (2 * uniforms(stream) - 1) * (c - a)
            trial[i, j] = ra * (rb * a + (1 - rb) * c) + (1 - ra) * third

        if uniform(stream) < pr:  # The local escaping operator.
            u1 = u2 = u3 = 1.0
            if uniform(stream) < 0.5:
                u1, u2, u3 = 2 * uniform(stream), uniform(stream), uniform(stream)
            f1, f2 = _signed(stream, 1.0), _signed(stream, 1.0) * _signed(stream, alpha) * 0.5
            fresh, member = uniform(stream) < 0.5, below(stream, size)
            for j in blocks(dim):
                anywhere = box[0, j] + uniforms(stream) * (box[1, j] - box[0, j])
                other = anywhere if fresh else x[member, j]
                step = f1 * (u1 * x[best, j] - u2 * other)
                step += f2 * (u3 * (ends[1, j] - ends[0, j]) + u2 * (x[r1, j] - x[r2, j]))
                trial[i, j] = (trial[i, j] if u1 < 0.5 else x[best, j]) + step

        for j in blocks(dim):
            trial[i, j] = repaired(stream, trial[i, j], x[i, j], box[0, j], box[1, j], rule)
    return trial
