"""The contract that every algorithm must keep, as a check that anyone can run on their own."""

import contextlib
import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from optcore.algorithm import Algorithm
from optcore.algorithms import AlgorithmLike, get_algorithm
from optcore.algorithms.adapters.base import Adapter
from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.problem import Problem
from optcore.run import search

__all__ = ["check_algorithm"]


def _bowl(x: Array) -> Array:
    return ((x - 1.5) ** 2).sum(axis=1)


def _holed(value: float) -> Callable[[Array], Array]:
    return lambda x: np.where(np.sin(7 * x[:, 0]) > 0.3, value, _bowl(x))


@dataclasses.dataclass(frozen=True)
class _Case:
    name: str
    objective: Callable[[Array], Array] = _bowl
    budget: int = 303
    lower: tuple[float, ...] = (-5.0, 0.0, 1.0, -300.0)
    upper: tuple[float, ...] = (5.0, 0.01, 40.0, -100.0)
    constraints: Callable[[Array], Array] | None = None
    integers: tuple[int, ...] = ()


_PLAIN = _Case("a budget of 1,003", budget=1003)
_CASES = (
    _PLAIN,
    _Case("a budget below the population", budget=7),
    _Case("a budget of 1", budget=1),
    _Case("one variable", lower=(-5.0,), upper=(5.0,)),
    _Case("a variable with equal bounds", lower=(-5.0, 2.0, 0.0), upper=(5.0, 2.0, 1.0)),
    _Case("a flat objective", lambda x: np.zeros(len(x))),
    _Case("negative values", lambda x: _bowl(x) - 1e6),
    _Case("NaN in places", _holed(np.nan)),
    _Case("inf in places", _holed(np.inf)),
    _Case("NaN everywhere", lambda x: np.full(len(x), np.nan)),
    _Case("a constraint and an integer", constraints=lambda x: 2 - x[:, 0], integers=(2,)),
    _Case("an impossible constraint", constraints=lambda x: 1 + x[:, 0] ** 2),
)


def check_algorithm(algorithm: AlgorithmLike, **settings: Any) -> None:
    """Raise AssertionError, naming the case, unless the algorithm keeps the contract.

    On small problems with awkward budgets, boxes and values, it must run without an exception,
    stay within the budget, ask only for points inside the box, and repeat itself exactly for the
    same seed. It takes whatever `minimize` does, and uses a population of 50 where that is allowed
    and no instance is given. Only a subclass of Algorithm must keep to the box, since other code is
    led back into it.
    """
    if not isinstance(algorithm, Algorithm):
        with contextlib.suppress(ConfigError):
            algorithm = get_algorithm(algorithm, **{"population": 50, **settings})
    algorithm_id = get_algorithm(algorithm, **settings).id
    for case in _CASES:
        points = _evaluated_points(get_algorithm(algorithm, **settings), case)
        if case is _PLAIN:
            again = _evaluated_points(get_algorithm(algorithm, **settings), case)
            if not np.array_equal(points, again):
                raise AssertionError(
                    f"{algorithm_id}: two runs with the same seed differ; draw every random number "
                    "from `rng` or from the global generators, never from a new default_rng()"
                )


def _evaluated_points(algorithm: Algorithm, case: _Case) -> Array:
    batches: list[Array] = []

    def objective(x: Array) -> Array:
        batches.append(x)
        return case.objective(x)

    problem = Problem(
        objective, case.lower, case.upper, case.constraints, batch=True, integers=case.integers
    )
    where = f"{algorithm.id} with {case.name}"
    try:
        evaluator = search(problem, algorithm, case.budget, seed=1)
    except Exception as error:
        raise AssertionError(f"{where} raised {error!r}") from error
    points = np.concatenate(batches)
    if not len(points) == evaluator.used <= case.budget:
        raise AssertionError(f"{where} made {len(points)} evaluations, counted as {evaluator.used}")
    if evaluator.clipped and not isinstance(algorithm, Adapter):
        raise AssertionError(
            f"{where} asked for {evaluator.clipped} points outside the box: clip them to "
            "its lower and upper bounds, or the fitness belongs to another point"
        )
    return points
