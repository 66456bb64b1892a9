"""COLSHADE: L-SHADE with Levy flights, for constraints (Gurrola-Ramos et al. 2020).

It handles constraints itself, whatever the study's handler. Numbers are the paper's equations.
Where the code entered in the CEC 2020 competition differs from the paper, it follows the code,
from which the published results come:

- A trial is a Levy flight with the probability q. Algorithm 1 has the two branches exchanged.
- Under both mutations, F is drawn again until it exceeds the critical value.
- Each equality's tolerance shrinks whenever one member meets it, where (9) waits for a fifth of the
  population, and at the pace that reaches the final tolerance in time.
- The third case of (10) holds for infeasible pairs too.
- The best member is judged at the final tolerance alone, by which the population is also sorted.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from optcore.algorithms.native import Native
from optcore.constraints import WORST
from optcore.evaluation.violations import total_violation
from optcore.evaluator import Evaluator
from optcore.jit import Array, in_place_kernel
from optcore.operators.adaptation import TERMINAL, successes
from optcore.operators.archive import Archive
from optcore.operators.bounds import BoundsRule, Box, clipped
from optcore.operators.differential import binomial, current_to_pbest
from optcore.operators.random_stream import below, new_stream, normal, normals, uniform, uniforms
from optcore.settings import setting
from optcore.simd.blocks import any_lane, blocks
from optcore.simd.lanes import where

_PBEST, _LEVY = 0, 1
_LEVY_SCALE = 0.01
_LEAST_PROBABILITY = 1e-3
_MOMENTUM = 0.25


class _Members(NamedTuple):
    """Points with their values. `excess` is abs(h) less the final tolerance, for each equality."""

    x: Array
    fitness: Array
    f: Array
    inequalities: Array
    excess: Array

    @classmethod
    def at(cls, x: Array, evaluator: Evaluator) -> Self:
        fitness, f, g, excess = evaluator.measure_apart(x)
        inequalities = total_violation(g)
        lost = np.maximum(f, inequalities + total_violation(excess)) >= WORST
        if lost.any():  # Their fitness puts them last, in the order of any prechecks.
            inequalities[lost], excess[lost] = fitness[lost], 0
        return cls(x, fitness, f, inequalities, excess)

    def violation(self, slack: Array | float = 0.0) -> Array:
        """Return (6), with each equality's tolerance wider than the final one by `slack`."""
        return self.inequalities + total_violation(self.excess - slack)

    def best(self, size: int) -> Self:
        """Return so many of the best, in order: the feasible by f, and the rest by violation."""
        violation = self.violation()
        order = np.lexsort((np.where(violation > 0, 0, self.f), violation))[:size]
        return type(self)(*(values.take(order, axis=0) for values in self))


class COLSHADE(Native):
    """L-SHADE with Levy flights and a shrinking tolerance for equalities, from 18 x dim members."""

    population: int | None = setting(None, low=4)
    min_population: int = setting(4, low=4)
    memory: int = setting(6, low=1)
    p: float = setting(0.11, above=0, high=1)
    archive_rate: float = setting(2.6, low=0)
    levy_share: float = setting(0.5, low=0, high=1)
    relaxed_until: float = setting(0.6, low=0, high=1)
    bounds_rule: BoundsRule | None = None  # type: ignore[assignment]

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 18 * dim

    def rule_in_words(self) -> str:
        return self.bounds_rule or "a random point in the tenth of the way back nearest the bound"

    def facts(self) -> dict[str, Any]:
        return super().facts() | {"own_constraints": True}

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        stream, first = new_stream(rng), self.size_of_first_population(evaluator.dim)
        last = min(self.min_population, first)
        archive = Archive(round(self.archive_rate * first), first, evaluator.dim)
        box = Box(evaluator, self.bounds_rule or "clip", stream)
        memory_f, memory_cr = np.full((2, 2, self.memory), 0.5)  # a row for each mutation
        slots, q = [0, 0], self.levy_share
        members = _Members.at(evaluator.sample(first, rng), evaluator).best(first)
        slack = members.excess.max(axis=0, initial=0)
        while evaluator.next_generation(members.x, members.fitness):
            x, size = members.x, len(members.x)
            slack = self._tightened(slack, members.excess, evaluator)
            mutation = (rng.random(size) < q).astype(np.int64)
            f, cr = np.empty((2, size))
            _draw_parameters(stream, memory_f, memory_cr, mutation, f, cr)
            elite = math.ceil(self.p * size)
            trial = current_to_pbest(stream, x, np.arange(elite), archive.points, f, f)  # (3)
            _fly(stream, trial, x, elite, f, mutation)
            binomial(stream, trial, x, cr)
            if self.bounds_rule:
                box.repair(trial, x)
            else:
                _return_near_bounds(stream, trial, x, box.limits)
            trials = _Members.at(trial, evaluator)
            if trials.excess.shape != members.excess.shape:
                members, trials = _with_same_equalities(members, trials)
                slack = slack if len(slack) else trials.excess.max(axis=0, initial=0)

            gain, nothing = _tournament(members, trials, slack), np.zeros(size)
            gains = [gain * (mutation == kind) for kind in (_PBEST, _LEVY)]
            for kind, slot in enumerate(slots):
                if won := successes(f, cr, gains[kind], nothing, weighted=True):  # (13) to (15)
                    memory_f[kind, slot] = won.lehmer_scale
                    if memory_cr[kind, slot] != TERMINAL:
                        memory_cr[kind, slot] = won.lehmer_rate
                    slots[kind] = (slot + 1) % self.memory
            if total := gain.sum():
                q = _MOMENTUM * q + (1 - _MOMENTUM) * gains[_LEVY].sum() / total  # (16), (17)
                q = min(max(q, _LEAST_PROBABILITY), 1 - _LEAST_PROBABILITY)

            size = round(first + (last - first) * evaluator.progress)
            archive.update(stream, x, gain, nothing, round(self.archive_rate * size))
            winners = np.flatnonzero(gain)
            for old, young in zip(members, trials, strict=True):
                old[winners] = young[winners]
            members = members.best(size)

    def _tightened(self, slack: Array, excess: Array, evaluator: Evaluator) -> Array:
        """Return the next generation's slack, by (9)."""
        left = self.relaxed_until * evaluator.budget - evaluator.used
        if left <= 0 or not slack.any():
            return np.zeros(len(slack))
        final = evaluator.problem.equality_tolerance
        pace = min(len(excess) / left, 1.0)
        tighter = np.maximum((final + slack) ** (1 - pace) * final**pace - final, 0)
        return np.where(excess.min(axis=0) <= slack, np.minimum(tighter, slack), slack)


def _tournament(members: _Members, trials: _Members, slack: Array) -> Array:
    """Return each trial's improvement by (10) and (12), from 0 for a loser to 1."""
    before, after = members.violation(), trials.violation()
    closer = strictly_closer = before - after
    feasible = (before == 0) & (after == 0)
    if slack.any():
        before, after = members.violation(slack), trials.violation(slack)
        closer = before - after
        closer[0] = strictly_closer[0]
        feasible[1:] = ((before == 0) & (after == 0))[1:]
    lower = np.where(feasible, np.maximum(members.f - trials.f, 0), 0)
    closer = np.where(closer > 0, closer, np.where(lower > 0, 0, np.maximum(strictly_closer, 0)))
    return _scaled(lower) + _scaled(closer)


def _scaled(gain: Array) -> Array:
    """Divide gains by the largest, without letting any vanish."""
    return np.where(gain > 0, np.maximum(gain / (gain.max() or 1), 1e-300), 0)


def _with_same_equalities(*groups: _Members) -> list[_Members]:
    """Give equalities to a group that has none because none of its points could be analysed."""
    count = max(group.excess.shape[1] for group in groups)
    return [
        group if group.excess.size else group._replace(excess=np.zeros((len(group.x), count)))
        for group in groups
    ]


@in_place_kernel
def _draw_parameters(
    stream: Array, memory_f: Array, memory_cr: Array, mutation: Array, f: Array, cr: Array
) -> None:
    """Draw CR by (4) and F by (5), above the critical value of Zaharie (2002)."""
    for i in range(len(f)):
        slot = below(stream, memory_f.shape[1])
        mean_f, mean_cr = memory_f[mutation[i], slot], memory_cr[mutation[i], slot]
        cr[i] = 0.0 if mean_cr < 0 else min(max(mean_cr + 0.1 * normal(stream), 0.0), 1.0)
        critical, scale = math.sqrt((1 - cr[i] / 2) / len(f)), 0.0
        while scale <= critical:
            scale = mean_f + 0.1 * math.tan(math.pi * (uniform(stream) - 0.5))
        f[i] = min(scale, 1.0)


@in_place_kernel
def _fly(stream: Array, mutant: Array, x: Array, elite: int, f: Array, mutation: Array) -> None:
    """Make the mutants of Algorithm 2. A Levy number is its scale over a squared normal one."""
    for i in range(len(x)):
        if mutation[i] == _LEVY:
            best = below(stream, elite)
            for j in blocks(x.shape[1]):
                z = normals(stream)
                step = f[i] * _LEVY_SCALE / (z * z + 1e-100)
                mutant[i, j] = x[i, j] + step * (x[best, j] - x[i, j])


@in_place_kernel
def _return_near_bounds(stream: Array, trial: Array, x: Array, box: Array) -> None:
    """Bring trials into the box by (11)."""
    for i in range(len(x)):
        for j in blocks(x.shape[1]):
            inside = clipped(trial[i, j], box[0, j], box[1, j])
            outside = abs(inside - trial[i, j]) > 0.0
            if any_lane(outside):
                back = inside + 0.1 * uniforms(stream) * (x[i, j] - inside)
                inside = where(outside, back, inside)
            trial[i, j] = inside
