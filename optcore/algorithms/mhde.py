"""MHDE, a multi-hybrid differential evolution, reconstructed from Salgotra and Gandomi (2024).

The paper does not determine one algorithm, and of the defaults only the population is its own.
Readings, with tau the share of the budget used:

- CR is the Weibull density (Eq. 22) at tau. As printed it is also divided by the number of
  iterations, which leaves it near 0; `weibull="printed"` gives that.
- F is the size of a Levy step, capped at 1 (Eq. 21).
- Eq. 11 is taken as printed, though it is labelled DE/rand/1.
- Eq. 19 is a second trial for the members whose first one failed.
- The Gaussian mutation (Eq. 17) draws one number per point. It thereby searches the line through
  the origin, which is the main cause of a strong centre bias: compare MHDE on shifted problems.
- Members are updated as a batch unless `update` says otherwise. The two forms differ on smooth
  problems, where the sequential one does better.

Departures: Eq. 25's change is taken in absolute value; crossover forces one coordinate, which
Eq. 18 does not; x_i in Eq. 11 is the current member, not a random one; no roulette wheel selects.
"""

import math
from typing import Literal

import numpy as np

from optcore.algorithms.native import Native
from optcore.evaluator import Evaluator
from optcore.jit import Array, helper, in_place_kernel, kernel
from optcore.operators.bounds import Box, clipped, repaired
from optcore.operators.differential import cross
from optcore.operators.random_stream import (
    below,
    new_stream,
    normal,
    normals,
    other_than,
    uniform,
    uniforms,
)
from optcore.operators.selection import greedy_among, keep_best, replace_if_better
from optcore.operators.swarm_moves import MANTEGNA_SIGMA
from optcore.settings import added_setting, setting
from optcore.simd.blocks import blocks
from optcore.simd.elementary import exp, log
from optcore.simd.lanes import WIDTH, Lanes, lane, lanes


class MHDE(Native):
    """Multi-hybrid DE (a reconstruction).

    For an ablation, a number for `f` or `cr` replaces its adaptation, and `wolf=False`,
    `fallback=False`, `m=0` and `d_max=0` remove the grey-wolf mutation, the second trial, the
    Gaussian mutation and the shrinking population. With `division=False`, the mutation of the
    run's first half goes on to the end.
    """

    population: int = setting(50, low=2)
    min_population: int = setting(20, low=2)
    d_max: float = setting(0.1, low=0, high=1)
    freq: float = setting(0.25, low=0)
    m: int = setting(5, low=0)
    f: float | None = setting(None, above=0)
    cr: float | None = setting(None, low=0, high=1)
    wolf: bool = True
    fallback: bool = True
    update: Literal["batch", "sequential"] = "batch"
    weibull: Literal["normalised", "printed"] = added_setting("normalised")
    division: bool = added_setting(True)

    def crossover_rate(self, tau: float, budget: int) -> float:
        """Eq. 22 with the shape 2. Its scale is 1 or, as printed, the number of iterations."""
        if self.cr is not None:
            return self.cr
        scale = max(1, budget / self.population) if self.weibull == "printed" else 1
        return 2 * tau * math.exp(-tau * tau) / scale

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream = new_stream(rng)
        box = Box(evaluator, self.bounds_rule, stream)
        bounds = box.limits, box.rule
        x = evaluator.sample(self.population, rng)
        fitness = evaluator(x)
        t, scale = 0, self.f or 0.0
        while evaluator.next_generation(x, fitness):
            t += 1
            tau = evaluator.progress
            cr = self.crossover_rate(tau, evaluator.budget)
            wave = (1 - tau) * math.sin(2 * math.pi * self.freq * t)
            before = fitness.item(fitness.argmin())
            early = tau < 0.5 or not self.division

            size = len(x)
            group = size if self.update == "batch" else 1
            for first in range(0, size, group):
                trial = _trials(
                    stream, x, fitness, first, group, tau, early, scale, cr, self.wolf, *bounds
                )
                score = evaluator(trial)
                failed, trial = _select_and_retry(
                    stream, x, fitness, first, trial, score, wave, *bounds
                )
                if self.fallback:
                    greedy_among(x, fitness, failed, trial, evaluator(trial))  # Eq. 20

            best = int(fitness.argmin())
            if tau >= 0.5 and self.m and fitness.item(best) == before:
                trial = _gaussian_trials(stream, x, best, self.m, *bounds)
                _challenge(x, fitness, best, trial, evaluator(trial))
            if size > self.min_population and before:
                drop = min(self.d_max, abs((fitness.item(best) - before) / before))
                size = max(self.min_population, round((1 - drop) * size))
                x, fitness = keep_best(x, fitness, size)


@kernel
def _trials(
    stream: Array,
    x: Array,
    fitness: Array,
    first: int,
    count: int,
    tau: float,
    early: bool,
    fixed_f: float,
    cr: float,
    wolf: bool,
    box: Array,
    rule: int,
) -> Array:
    """Mutation (Eqs. 11 to 16) and crossover (Eq. 18) for `count` members from `first`."""
    size, dim = x.shape
    best = 0
    for i in range(size):
        if fitness[i] < fitness[best]:
            best = i
    trial = np.empty((count, dim))
    levy = lanes(0.0)
    for row in range(count):
        if row % WIDTH == 0:
            levy = _levy_scales(stream)
        i, f = first + row, fixed_f or lane(levy, row % WIDTH)
        base, a = (i, i) if early else (best, below(stream, size))
        b = other_than(stream, size, a)
        for j in blocks(dim):
            trial[row, j] = x[base, j] + f * (x[a, j] - x[b, j])
        if early and wolf:
            _encircle(stream, trial, row, x, i, 2 * (1 - tau))
        cross(stream, trial, row, x, i, cr)
        for j in blocks(dim):
            trial[row, j] = repaired(stream, trial[row, j], x[i, j], box[0, j], box[1, j], rule)
    return trial


@helper
def _levy_scales(stream: Array) -> Lanes:
    """The sizes of Mantegna's steps, capped at 1."""
    root = exp(log(abs(normals(stream)) + 1e-300) * (2 / 3))
    return clipped(MANTEGNA_SIGMA * abs(normals(stream)) / root, 0.0, 1.0)


@helper
def _encircle(stream: Array, mutant: Array, row: int, x: Array, i: int, a: float) -> None:
    """Replace the mutant o by the mean of three draws of x_i - W (H o - x_i)."""
    for j in blocks(x.shape[1]):
        total = lanes(0.0)
        for _ in range(3):
            w, h = a * (2 * uniforms(stream) - 1), 2 * uniforms(stream)
            total += w * (h * mutant[row, j] - x[i, j])
        mutant[row, j] = x[i, j] - total * (1 / 3)


@kernel
def _select_and_retry(
    stream: Array,
    x: Array,
    fitness: Array,
    first: int,
    trial: Array,
    score: Array,
    wave: float,
    box: Array,
    rule: int,
) -> tuple[Array, Array]:
    """Keep the better trials. Return the other members, and x_i + eps (x_a - x_b) for each.

    This is Eq. 19, on the population as it was before the selection.
    """
    size, dim = x.shape
    failed, retry = np.empty(len(score), dtype=np.int64), np.empty((len(score), dim))
    row = 0
    for i in range(first, first + len(score)):
        if score[i - first] >= fitness[i]:
            eps = (1 + wave if uniform(stream) < 0.5 else 1 - wave) / 2
            a = below(stream, size)
            b = other_than(stream, size, a)
            for j in blocks(dim):
                aim = x[i, j] + eps * (x[a, j] - x[b, j])
                retry[row, j] = repaired(stream, aim, x[i, j], box[0, j], box[1, j], rule)
            failed[row] = i
            row += 1
    for k in range(len(score)):
        replace_if_better(x, fitness, first + k, trial, score, k)
    return failed[:row], retry[:row]


@kernel
def _gaussian_trials(stream: Array, x: Array, best: int, m: int, box: Array, rule: int) -> Array:
    """m points x_best (1 - Z) (Eq. 17)."""
    trial = np.empty((m, x.shape[1]))
    for row in range(m):
        factor = 1 - normal(stream)
        for j in blocks(x.shape[1]):
            aim = factor * x[best, j]
            trial[row, j] = repaired(stream, aim, x[best, j], box[0, j], box[1, j], rule)
    return trial


@in_place_kernel
def _challenge(x: Array, fitness: Array, member: int, trial: Array, score: Array) -> None:
    """Greedy selection between one member and all the trials."""
    for k in range(len(trial)):
        replace_if_better(x, fitness, member, trial, score, k)
