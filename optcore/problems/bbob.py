"""The 24 noiseless BBOB functions (Hansen, Finck, Ros and Auger 2009), from COCO's own package.

`bbob/f1/i3` is one instance. In `bbob/f1` the seed of a run picks the instance.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optcore.details import Details
from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.model import Model
from optcore.problem import Problem

_BOUND = 5.0
_INSTANCES = 100_000  # COCO seeds its generator with 10,000 times the instance, in a C long


def build(name: str, dim: int) -> Problem:
    function, _, instance = name[1:].partition("/i")
    if instance:
        return _instance(int(function), dim, int(instance))
    return _AllInstances(int(function), dim)


@dataclass(frozen=True)
class _Coco(Model):
    """One instance of a function, evaluated by COCO."""

    function: int
    dim: int
    instance: int

    def __reduce__(self) -> tuple[Any, ...]:
        """COCO's object cannot be pickled, so each process makes its own."""
        return type(self), (self.function, self.dim, self.instance)

    @cached_property
    def bare(self) -> Any:
        try:
            from cocoex import BareProblem
        except ImportError as error:
            raise ConfigError(
                "BBOB comes from the coco-experiment package; install it with: "
                "pip install coco-experiment"
            ) from error
        return BareProblem("bbob", self.function, self.dim, self.instance)

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, None]:
        return np.array(self.bare(points), dtype=float, ndmin=1, copy=None), None


def _instance(function: int, dim: int, instance: int) -> Problem:
    model = _Coco(function, dim, instance)
    return Problem(
        model,
        np.full(dim, -_BOUND),
        np.full(dim, _BOUND),
        optimum=model.bare.best_value(),
        name=f"bbob/f{function}/i{instance}",
        details=Details(
            optimum_x=np.array(model.bare.best_parameter()),
            packages=("coco-experiment",),
        ),
    )


class _AllInstances(Problem):
    """A function whose instance is the seed of the run. Outside a run it is instance 1."""

    def __init__(self, function: int, dim: int) -> None:
        first = _instance(function, dim, 1)
        super().__init__(
            first.model,
            first.lower,
            first.upper,
            optimum=first.optimum,
            name=f"bbob/f{function}",
            details=replace(first.details, protocol={"instances": True}),
        )
        self._function = function

    def for_run(self, seed: int) -> Problem:
        problem = _instance(self._function, self.dim, seed % _INSTANCES)
        problem.space = self.space
        problem.details = replace(self.details, optimum_x=problem.details.optimum_x, protocol={})
        return problem

    def with_bounds(self, lower: ArrayLike, upper: ArrayLike) -> Problem:
        moved = super().with_bounds(lower, upper)
        if (moved.lower > -_BOUND).any() or (moved.upper < _BOUND).any():
            raise ConfigError(
                f"bounds inside [-5, 5] cut off the optimum of some instances of {self.name}, "
                f"whose runs could then not be compared; name one instance, as in {self.name}/i1"
            )
        return moved
