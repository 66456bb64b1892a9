"""The tuner: it asks for heats and is told their outcomes, on which alone its decisions depend.

A race has three stages. New settings and the best earlier ones all run a few heats, the best third
run more, and the best of those more again. The surrogate judges who is best, and proposes the next
race's settings by Thompson sampling. A final between the best of all and the defaults ends it.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optcore.jit import Array
from pipeline.tuning.space import Settings, SettingSpace
from pipeline.tuning.surrogate import Surrogate

DEFAULTS = 0
"""The number of the settings that the algorithm starts with."""

RunScore = tuple[float, float] | None
"""A run's violation and then its loss, both the lower the better, or None if it failed."""

_MOST_RACES = 8
_MOST_ENTRANTS = 48
_FINAL_SHARE = 0.15
_FINALISTS = 5
_ELITES = 2
_HEAT_SIZE = 4
_NEARBY, _PROMISING, _ANY = 1000, 150, 150  # candidates drawn; kept for their mean; kept by chance


class Heat(NamedTuple):
    """Some settings on one problem, all by their numbers. Each heat has a seed of its own."""

    number: int
    problem: int
    entrants: tuple[int, ...]


_Stages = Generator[list[Heat], None, list[int]]


class Tuner:
    """A search that makes exactly `runs` runs on problems numbered from 0.

    Args:
        defaults: The values that the algorithm starts with, which may lie outside the space.
        accepts: Whether the algorithm can be built with some settings. Others cost no run.

    Attributes:
        tried: All settings so far, by number. The defaults are empty, as they change nothing.
        heats: The heats that it waits for, in any order and at once. It is empty at the end.
        chosen: At the end, the number of the winner.
    """

    def __init__(
        self,
        space: SettingSpace,
        defaults: Mapping[str, Any],
        problems: int,
        runs: int,
        seed: int,
        accepts: Callable[[Settings], bool] = lambda _: True,
    ) -> None:
        self.tried: list[Settings] = [{}]
        self.chosen = DEFAULTS
        self._space, self._accepts, self._problems = space, accepts, problems
        self._seed, self._left = seed, runs
        self._rng = np.random.default_rng(seed)
        self._points = [space.point(defaults)]
        self._numbers: dict[str, int | None] = {}  # by the settings' text; None if refused
        if not np.isnan(self._points[DEFAULTS]).any():
            self._numbers[repr({name: defaults[name] for name in space.axes})] = DEFAULTS
        self._model = Surrogate(space.levels)
        self._model.add_points(np.array(self._points))
        self._heat_numbers = itertools.count()
        self._made: Counter[int] = Counter()
        self._runs: dict[int, list[tuple[int, tuple[float, ...]]]] = defaultdict(list)  # by problem
        self._failures: list[tuple[int, int]] = []  # of settings and problem
        self._solvable: set[int] = set()
        self._search = self._races()
        self.heats = next(self._search)

    @property
    def has_succeeded(self) -> bool:
        """Whether any run has given a result."""
        return bool(self._solvable)

    def tell(self, scores: Sequence[Sequence[RunScore]]) -> None:
        """Take the outcome of each entrant in each of `heats`, and move on to the next ones."""
        for heat, own in zip(self.heats, scores, strict=True):
            self._made.update(heat.entrants)
            for entrant, score in zip(heat.entrants, own, strict=True):
                if score is None:
                    self._failures.append((entrant, heat.problem))
                else:
                    self._solvable.add(heat.problem)
                outcome = (1,) if score is None else (0, *score)
                self._runs[heat.problem].append((entrant, outcome))
        self._model.observe(self._runs.values())
        self.heats = next(self._search, [])

    def importance(self) -> dict[str, float]:
        """At the end, the share of the variance in a run's rank that each setting accounts for."""
        shares = self._model.importance(np.random.default_rng(self._seed))
        return dict(zip(self._space.axes, shares.round(4).tolist(), strict=True))

    def _races(self) -> Iterator[list[Heat]]:
        final = round(_FINAL_SHARE * self._left)
        races = min(max(round(math.sqrt(self._left) / 4.5), 1), _MOST_RACES)
        # Each stage goes round the problems by itself, so that all get the same weight.
        orders = [self._problem_order(stage) for stage in range(4)]
        order: list[int] = []
        for race in range(races):
            runs = (self._left - final) // (races - race)
            size = min(max(runs // 4, 2), _MOST_ENTRANTS)
            if order:
                field = self._filled(order[: min(_ELITES, size - 1)], size, self._proposals(order))
            else:
                field = self._filled([DEFAULTS], size, self._spread(size))
            for problems, share in zip(orders, (0.5, 0.25, 0.25), strict=False):
                field = yield from self._stage(field, int(share * runs), problems)
                field = field[: max(math.ceil(len(field) / 3), 3)]
            order = self._ranked(range(len(self.tried)), adapt=True)
        field = self._filled(order[: _FINALISTS - 1], _FINALISTS, self._proposals(order))
        field = list(dict.fromkeys([*field, DEFAULTS]))
        field = yield from self._stage(field, self._left // 2, orders[-1])
        field = yield from self._stage(field[:3], self._left, orders[-1], exactly=True)
        self.chosen = field[0]

    def _stage(
        self, field: list[int], runs: int, problems: Iterator[int], exactly: bool = False
    ) -> _Stages:
        """Ask for up to so many runs, as many for each entrant, and return the field in order.

        A large field is dealt into small heats on different problems. Otherwise the few problems
        that it met would decide where the search goes next.
        """
        rounds, rest = divmod(runs, len(field))
        heats = max(len(field) // _HEAT_SIZE, 1)
        dealt = (np.array_split(self._rng.permutation(field), heats) for _ in range(rounds))
        fields = [heat.tolist() for deal in dealt for heat in deal]
        if exactly and rest:
            fields.append(field[:rest])
        if fields:
            self._left -= sum(map(len, fields))
            yield [Heat(next(self._heat_numbers), next(problems), tuple(f)) for f in fields]
        return self._ranked(field)

    def _ranked(self, field: Iterable[int], adapt: bool = False) -> list[int]:
        """Sort by the share of failed runs, and then by expected score. The untried come last.

        A problem on which no run has ever succeeded is held against no one.
        """
        means = self._model.fit(adapt).round(9)
        failed = Counter(who for who, problem in self._failures if problem in self._solvable)
        made = self._made
        return sorted(field, key=lambda n: (failed[n] / made[n] if made[n] else 2, means[n], n))

    def _problem_order(self, stage: int) -> Iterator[int]:
        rng = np.random.default_rng([self._seed, stage + 1])
        while True:
            yield from rng.permutation(self._problems).tolist()

    def _filled(self, field: list[int], size: int, points: Iterable[Array]) -> list[int]:
        """Return a field with the settings at these points added, until it has this size."""
        members, known = dict.fromkeys(field), len(self.tried)
        for point in points:
            if (number := self._number(self._space.settings(point))) is not None:
                members[number] = None
            if len(members) >= size:
                break
        if len(self.tried) > known:
            self._model.add_points(np.array(self._points[known:]))
        return list(members)

    def _number(self, settings: Settings) -> int | None:
        text = repr(settings)
        if text not in self._numbers:
            self._numbers[text] = None
            if self._accepts(settings):
                self._numbers[text] = len(self.tried)
                self.tried.append(settings)
                self._points.append(self._space.point(settings))
        return self._numbers[text]

    def _spread(self, size: int) -> Iterator[Array]:
        """Yield Latin hypercubes; more than one is needed if settings are refused or coincide."""
        for _ in range(20):
            strata = np.argsort(self._rng.random((size, len(self._space))), axis=0)
            yield from (strata + self._rng.random(strata.shape)) / size

    def _proposals(self, order: list[int]) -> Iterator[Array]:
        """Yield the candidate of the best expected score, and then the best of each draw."""
        candidates = self._candidates(order)
        by_mean = np.argsort(self._model.mean(candidates).round(9), kind="stable")
        by_chance = self._rng.choice(by_mean[_PROMISING:], _ANY, replace=False)
        candidates = candidates[np.concatenate([by_mean[:_PROMISING], by_chance])]
        draws = self._model.draws(candidates, len(candidates) - 1, self._rng)
        best = 0
        for draw in draws:
            yield candidates[best]
            draws[:, best] = np.inf
            best = int(draw.argmin())

    def _candidates(self, order: list[int]) -> Array:
        """Return points at various distances from the best settings, and some from anywhere."""
        rng, shape = self._rng, (_NEARBY, len(self._space))
        centres = np.array([self._points[number] for number in order[:10]])
        points = centres[rng.integers(len(centres), size=_NEARBY)]
        radius = rng.choice([0.04, 0.1, 0.2], (_NEARBY, 1))
        is_category = self._space.levels > 0
        points += np.where(is_category, 0, radius * rng.standard_normal(shape))
        anew = np.isnan(points) | (rng.random(shape) < np.where(is_category, 0.25, 0.05))
        anew[: _NEARBY // 5] = True
        return np.where(anew, rng.random(shape), points.clip(0, 1))
