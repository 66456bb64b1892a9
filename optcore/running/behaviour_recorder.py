"""Working out a run's `Behaviour` as its points are evaluated, in memory that does not grow."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from optcore.behaviour import Behaviour
from optcore.constraints import WORST
from optcore.errors import ConfigError, unknown
from optcore.jit import Array
from optcore.problem import Problem

MOST_ROWS = 1000
USUAL_GENERATION = 30

_NUMBERS_AT_ONCE = 2**16  # Small generations are measured together, which is far quicker.
_MOST_NUMBERS = 2**27


def dimension_wise_diversity(generations: Array, ranges: Array) -> Array:
    """Return the diversity of Hussain et al. (2019) for each of (k, n, dim) generations.

    Each variable counts as a share of its range, and one with no range is left out.
    """
    deviations = generations - np.median(generations, axis=1, keepdims=True)
    spread = np.abs(deviations, out=deviations).mean(axis=1)
    free = ranges > 0
    return (spread[:, free] / ranges[free]).sum(axis=1) / max(int(free.sum()), 1)


class BehaviourRecorder:
    """The observer of one run's evaluator.

    Args:
        problem: The problem as the run sees it.
        evaluations: How many points the run evaluates, by which its records are thinned.
        generation: How many consecutive points make a generation.
        variables: The one or two variables whose coordinates are kept, by name or counted from 1.
            By default they are the first two that are free to move.
    """

    def __init__(
        self,
        problem: Problem,
        evaluations: int,
        generation: int,
        variables: Sequence[int | str] = (),
    ) -> None:
        if evaluations < 2 * generation:
            raise ConfigError(
                f"its {evaluations:,} evaluations make fewer than two generations of "
                f"{generation:,} points; set a smaller generation"
            )
        if generation * problem.dim > _MOST_NUMBERS:
            raise ConfigError(
                f"a generation of {generation:,} points of {problem.dim:,} variables would fill "
                "over 1 GiB; set a smaller generation"
            )
        self._problem, self._size = problem, generation
        self._ranges = np.ptp(problem.space.search_box, axis=0)
        self._shown = _shown_variables(problem, variables)
        self._capacity = generation * max(_NUMBERS_AT_ONCE // (generation * problem.dim), 1)
        self._waiting: Array | None = None  # a row for each point: x, f and the violation
        self._filled = self._measured = self._generations = 0
        self._greatest = self._total = 0.0
        self._best = math.inf
        last = evaluations // generation - 1
        self._kept = np.linspace(0, last, min(last + 1, MOST_ROWS)).round().astype(int)
        # Even steps could fall on the same member of every generation.
        edges = np.linspace(0, evaluations, min(evaluations, MOST_ROWS) + 1).round().astype(int)
        self._sampled = np.random.default_rng(0).integers(edges[:-1], edges[1:])
        self._rows: list[Array] = []
        self._history: list[Array] = []

    def __call__(self, x: Array, f: Array, violation: Array) -> None:
        """Note the next points, as an `Observer`."""
        if self._waiting is None:
            self._waiting = np.zeros((self._capacity, self._problem.dim + 2))
        while len(x):
            count = min(len(x), self._capacity - self._filled)
            rows = self._waiting[self._filled : self._filled + count]
            rows[:, :-2], rows[:, -2] = x[:count], f[:count]
            if len(violation):
                rows[:, -1] = violation[:count]
            self._filled += count
            if self._filled == self._capacity:
                self._measure(self._waiting)
            x, f, violation = x[count:], f[count:], violation[count:]

    def finish(self, seed: int, best_point: Array) -> Behaviour:
        """Return the behaviour of the run, which has ended with this point."""
        assert self._waiting is not None
        self._measure(self._waiting[: self._filled])
        self._waiting = None
        problem, shown, rows = self._problem, self._shown, np.concatenate(self._rows)
        percent = 100 / self._greatest if self._greatest else 0.0
        return Behaviour(
            seed=seed,
            generation=self._size,
            variables=(_axis_name(problem, shown[0]), _axis_name(problem, shown[1])),
            box=problem.space.search_box[:, shown],
            optimum=problem.optimum,
            maximize=bool(problem.maximize),
            evaluations=self._size * (self._kept + 1.0),
            diversity=rows[:, 0],
            exploration=np.minimum(percent * rows[:, 0], 100),
            average=problem.sign * rows[:, 1],
            best=problem.sign * np.where(rows[:, 2] < WORST, rows[:, 2], np.nan),
            trajectory=rows[:, 3:],
            mean_exploration=percent * self._total / self._generations,
            history=np.concatenate(self._history),
            history_evaluations=self._sampled.astype(float) + 1,
            best_point=_coordinates(problem, best_point[None])[0, shown],
        )

    def with_landscape(self, behaviour: Behaviour, best_point: Array, side: int) -> Behaviour:
        """Add the landscape through the run's result, which takes `side` squared evaluations."""
        problem, space = self._problem, self._problem.space
        values, infeasible = np.empty((2, side, side))
        lower, upper = behaviour.box
        across, up = (
            np.clip(10.0**steps, space.lower[j], space.upper[j]) if j in space.log_scale else steps
            for j, steps in zip(self._shown, np.linspace(lower, upper, side).T, strict=True)
        )
        designs = np.tile(best_point, (side, 1))
        for row, height in enumerate(up):
            designs[:, self._shown[1]], designs[:, self._shown[0]] = height, across
            with np.errstate(all="ignore"):
                values[row], g = problem.evaluate(space.snap(designs))
            infeasible[row] = np.isnan(values[row]) | ~(g <= 0).all(axis=1)
        return dataclasses.replace(behaviour, landscape=values, infeasible=infeasible)

    def _measure(self, rows: Array) -> None:
        """Take in these points. Only the run's last ones may fall short of a whole generation."""
        x = _coordinates(self._problem, rows[:, :-2])
        self._history.append(x[_within(self._sampled, self._measured, len(x))][:, self._shown])
        self._measured, self._filled = self._measured + len(x), 0
        count = len(x) // self._size
        if not count:
            return
        x = x[: count * self._size].reshape(count, self._size, -1)
        f, violation = rows[: count * self._size, -2:].T.reshape(2, count, self._size)
        diversity = dimension_wise_diversity(x, self._ranges)
        known = np.abs(f) < WORST
        with np.errstate(invalid="ignore"):
            average = np.where(known, f, 0).sum(axis=1) / known.sum(axis=1)
        best = np.minimum.accumulate(np.where(violation == 0, f, np.inf).min(axis=1))
        best = np.minimum(best, self._best)
        leaders = x[np.arange(count), np.lexsort((f, violation))[:, 0]][:, self._shown]
        table = np.column_stack([diversity, average, best, leaders])
        self._rows.append(table[_within(self._kept, self._generations, count)])
        self._generations += count
        self._greatest = max(self._greatest, float(diversity.max()))
        self._total += float(diversity.sum())
        self._best = float(best[-1])


def _within(places: Array, start: int, count: int) -> Array:
    """Return those of some ascending places that lie in a stretch, counted from its start."""
    first, end = np.searchsorted(places, [start, start + count])
    return places[first:end] - start


def _coordinates(problem: Problem, designs: Array) -> Array:
    """Return points on the scales on which distances are measured and drawn."""
    if problem.permutation:  # The items' numbers are only names, but their places are near or far.
        return problem.space.lower + np.argsort(designs)
    if logs := list(problem.space.log_scale):
        designs = designs.copy()
        designs[:, logs] = np.log10(designs[:, logs])
    return designs


def _axis_name(problem: Problem, index: int) -> str:
    if problem.permutation:
        return f"Place of item {problem.space.lower[0] + index:.0f}"
    name = problem.space.names[index]
    return f"log10 of {name}" if index in problem.space.log_scale else name


def _shown_variables(problem: Problem, chosen: Sequence[int | str]) -> list[int]:
    """Return the indices of two variables: the chosen ones, and then the first free ones."""
    names, indices = list(problem.space.names), []
    for variable in chosen:
        if isinstance(variable, str) and variable not in names:
            raise unknown("variable", variable, names)
        if isinstance(variable, int) and not 1 <= variable <= problem.dim:
            raise ConfigError(f"its variables count from 1 to {problem.dim}, not {variable}")
        indices.append(names.index(variable) if isinstance(variable, str) else variable - 1)
    free = np.flatnonzero(problem.upper > problem.lower).tolist()
    distinct = list(dict.fromkeys([*indices, *free[:3]])) or [0]
    return (distinct * 2)[:2]
