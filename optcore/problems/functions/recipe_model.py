"""The model that evaluates a recipe."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from optcore.compilation.numba_internals import unchecked
from optcore.jit import Array
from optcore.model import CFunction, Model
from optcore.problems.functions.c_entry import c_function
from optcore.problems.functions.kernel import evaluate
from optcore.problems.functions.packing import pack
from optcore.problems.functions.recipe import Recipe

_UNREAD_RESULT = np.empty(1)


class RecipeModel(Model):
    """Evaluates `write(*arguments)`, a recipe.

    The recipe is written at the first evaluation, once per process, so that making or pickling a
    problem reads no matrix and compiles nothing.
    """

    def __init__(self, write: Callable[..., Recipe], *arguments: Any) -> None:
        self._source = (write, *arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._source

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        return _packed(*self._source)

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, None]:
        plan, numbers = self._tables
        f = np.empty(len(points))
        evaluate(points, plan, numbers, f)
        return f, None

    def value_at(self, point: Array, rng: np.random.Generator | None) -> Callable[[], float]:
        if type(self).analyse is not RecipeModel.analyse:  # a subclass adds to the recipe
            return super().value_at(point, rng)
        arguments = point, *self._tables, np.empty(1)
        return partial(unchecked(evaluate, *arguments), *arguments)

    def c_function(self) -> CFunction | None:
        if type(self).analyse is not RecipeModel.analyse:
            return None
        return c_function(*self._tables, _UNREAD_RESULT)


@lru_cache(maxsize=256)
def _packed(write: Callable[..., Recipe], *arguments: Any) -> tuple[Array, Array]:
    return pack(write(*arguments))
