"""Constraint handlers: how an objective and its constraints become the one fitness that steers.

Fitness only steers the search. Whatever the handler, a run's result is its best feasible point.
"""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from optcore.errors import ConfigError, unknown
from optcore.evaluation.violations import all_graded, graded
from optcore.jit import Array, kernel
from optcore.settings import Configurable, setting

INFEASIBLE = 1e100
"""Under the feasibility rules, the fitness of every infeasible point is at least this."""

WORST = 1e300
"""The fitness of NaN and inf. It is finite so that sums and differences of fitness are too."""

_FEWEST_FOR_LEVEL = 20  # So many points stand for the first population, where it comes in parts.


class Handler(Configurable):
    """The base class of constraint handlers. Each run has an instance of its own."""

    def begin(self, budget: int) -> None:
        """Take note of the run's budget, before anything is scored."""

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        """Score a batch from f (to be minimised), g, and the sum of each point's positive g."""
        raise NotImplementedError

    def score(self, f: Array, g: Array, violation: Array) -> Array:
        """As `fitness`, but finite whatever it is given."""
        with np.errstate(all="ignore"):
            fitness = np.fmin(self.fitness(f, g, violation), WORST)
        fitness[violation == np.inf] = WORST
        return fitness

    def score_one(self, f: float, g: Sequence[float], violation: float) -> float:
        """As `score`, for one point."""
        return self.score(np.array([f]), np.array([g], float), np.array([violation])).item()

    def next_generation(self, fitness: Array) -> None:
        """Bring remembered fitness values up to date, in place."""

    def spec(self) -> dict[str, Any]:
        """Return the name and every setting, as `get_handler` takes them."""
        return {"name": self.id, **self.settings()}


class FeasibilityRules(Handler):
    """Deb (2000): feasible beats infeasible, then the lower objective or the lower violation."""

    id: ClassVar[str] = "feasibility"

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        return _by_the_rules(f, violation)

    score = fitness

    def score_one(self, f: float, g: Sequence[float], violation: float) -> float:
        return min(INFEASIBLE * (1 + violation), WORST) if violation else min(f, INFEASIBLE / 2)


class FeasibilityRulesInAnyUnit(FeasibilityRules):
    """Deb's rules for a user's problem, where a violation may have any size."""

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        return _by_the_rules_in_any_unit(f, violation)

    score = fitness

    def score_one(self, f: float, g: Sequence[float], violation: float) -> float:
        return min(INFEASIBLE * graded(violation), WORST) if violation else min(f, INFEASIBLE / 2)


@kernel
def _by_the_rules_in_any_unit(f: Array, violation: Array) -> Array:
    infeasible = np.minimum(INFEASIBLE * all_graded(violation), WORST)
    return np.where(violation > 0, infeasible, np.minimum(f, INFEASIBLE / 2))


@kernel
def _by_the_rules(f: Array, violation: Array) -> Array:
    fitness = np.empty(len(f))
    for i in range(len(f)):
        if violation[i] > 0:
            fitness[i] = min(INFEASIBLE * (1 + violation[i]), WORST)
        else:
            fitness[i] = min(f[i], INFEASIBLE / 2)
    return fitness


class Multiplicative(Handler):
    """f (1 + k v)^exponent, as in Ravan et al. (2026) and Shahrouzi et al. (2026).

    The penalty shrinks with f, so an infeasible corner with a tiny objective can attract the
    search. The formula needs f > 0; elsewhere the growth is applied to 1 + abs(f) and added to f.
    """

    id: ClassVar[str] = "multiplicative"
    k: float = setting(1e4, above=0)
    exponent: float = setting(1.0, above=0)

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        return f + np.where(f > 0, f, 1 - f) * ((1 + self.k * violation) ** self.exponent - 1)


class Static(Handler):
    """f + k sum max(0, g)^exponent, as in Salgotra and Gandomi (2024) and Zraqou et al. (2026)."""

    id: ClassVar[str] = "static"
    k: float = setting(1e15, above=0)
    exponent: float = setting(2.0, above=0)

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        return f + self.k * (np.maximum(g, 0) ** self.exponent).sum(axis=1)


class Dynamic(Handler):
    """f + k^1.5 H in generation k: the multi-stage penalty of Varaee et al. (2021).

    The penalty grows, so the f and H behind each infeasible fitness are kept, and the values that
    an algorithm remembers are rescored each generation at no cost in evaluations. For an algorithm
    that announces no generations, k counts its batches.
    """

    id: ClassVar[str] = "dynamic"

    def __post_init__(self) -> None:
        self._generations = 0
        self._batches = 0
        self._terms: dict[float, tuple[float, float]] = {}

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        q = np.maximum(g, 0)
        theta = 10.0 + 10 * (q >= 0.001) + 80 * (q > 0.1) + 200 * (q > 1)
        stages = (theta * q * np.maximum(q, 1)).sum(axis=1)
        self._batches += 1
        fitness = f + (self._generations or self._batches) ** 1.5 * stages
        if self._generations or self._batches == 1:
            bad = stages > 0
            terms = zip(f[bad].tolist(), stages[bad].tolist(), strict=True)
            self._terms.update(zip(fitness[bad].tolist(), terms, strict=True))
        return fitness

    def next_generation(self, fitness: Array) -> None:
        self._generations += 1
        known, self._terms = self._terms, {}
        for i, old in enumerate(fitness.tolist()):
            if terms := known.get(old):
                fitness[i] = new = terms[0] + self._generations**1.5 * terms[1]
                self._terms[new] = terms


class Epsilon(Handler):
    """Takahama and Sakai (2006): Deb's rules, where a violation up to a falling level is none.

    The level starts at the `quantile` of the first population's violations. It falls in `steps` as
    (1 - t / until)^exponent, where t is the share of the budget used, and is then 0.

    A point within the level scores as a violation just below the level, and the lower the better
    its objective. So a remembered fitness is never too good once the level has fallen, and cannot
    hold an algorithm at an infeasible point. Those that it announces are rescored exactly.
    """

    id: ClassVar[str] = "epsilon"
    quantile: float = setting(0.2, low=0, high=1)
    until: float = setting(0.2, above=0, below=1)
    exponent: float = setting(5.0, above=0)
    steps: int = setting(20, low=1)

    def begin(self, budget: int) -> None:
        self._end = self.until * budget
        self._scored = 0
        self._first_points = np.empty((2, 0))
        self._first_level, self._typical_f = 0.0, 1.0
        self._announces = False
        self._tolerated: dict[float, tuple[float, float]] = {}

    @property
    def level(self) -> float:
        """The violation that now counts as none."""
        step = min(int(self.steps * self._scored / self._end), self.steps)
        return self._first_level * (1 - step / self.steps) ** self.exponent

    def fitness(self, f: Array, g: Array, violation: Array) -> Array:
        is_first = self._first_points.shape[1] < _FEWEST_FOR_LEVEL and self._scored < self._end
        if is_first:
            self._set_first_level(f, violation)
        fitness = self._at_level(f, violation, remember=is_first or self._announces)
        self._scored += len(f)
        return fitness

    def next_generation(self, fitness: Array) -> None:
        self._announces = True
        known, self._tolerated = self._tolerated, {}
        if known and (rows := [i for i, old in enumerate(fitness.tolist()) if old in known]):
            violation, f = np.array([known[old] for old in fitness[rows].tolist()]).T.copy()
            fitness[rows] = self._at_level(f, violation, remember=True)

    def _set_first_level(self, f: Array, violation: Array) -> None:
        analysed = np.maximum(f, violation) < WORST
        self._first_points = np.hstack([self._first_points, [f[analysed], violation[analysed]]])
        if self._first_points.size:
            values, violations = self._first_points
            self._first_level = float(np.quantile(violations, self.quantile, method="lower"))
            self._typical_f = float(np.median(np.abs(values))) or 1.0

    def _at_level(self, f: Array, violation: Array, remember: bool) -> Array:
        if not (level := self.level):
            return _by_the_rules_in_any_unit(f, violation)
        within = violation <= level
        with np.errstate(over="ignore"):
            place = np.clip(np.arcsinh(f / self._typical_f) / 100, -1, 1)
        counted = np.where(within, level * (0.99 + 0.01 * place), violation)
        fitness = _by_the_rules_in_any_unit(f, counted)
        if remember:
            terms = zip(violation[within].tolist(), f[within].tolist(), strict=True)
            for key, own in zip(fitness[within].tolist(), terms, strict=True):
                self._tolerated[key] = max(own, self._tolerated.get(key, own))  # Of two, the worse.
        return fitness


HANDLERS = {kind.id: kind for kind in (FeasibilityRules, Multiplicative, Static, Dynamic, Epsilon)}


def get_handler(spec: str | Mapping[str, Any], any_unit: bool = False) -> Handler:
    """Return a new handler from its name, or from a mapping of `name` and its settings.

    `any_unit` is for a problem made of a user's functions.
    """
    settings = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
    if "name" not in settings:
        raise ConfigError(f"the constraint handler needs a name: {', '.join(HANDLERS)}")
    name = settings.pop("name")
    if str(name) not in HANDLERS:
        raise unknown("constraint handler", name, HANDLERS)
    if any_unit and HANDLERS[name] is FeasibilityRules:
        return FeasibilityRulesInAnyUnit.configure(settings)
    return HANDLERS[name].configure(settings)
