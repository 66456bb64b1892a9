"""The values of a user's equalities with their signs, which g does not keep."""

import copy
from typing import Any

import numpy as np

from optcore.jit import Array
from optcore.user_model.functions import UserFunction, UserFunctions
from optcore.user_model.returns import EQUALITY, numbers, rows


class SignedEqualities:
    """Notes what the equalities give, so that none has to be called twice.

    Attributes:
        functions: The problem's functions, to be called in place of the originals.
    """

    def __init__(self, functions: UserFunctions) -> None:
        self.functions = copy.copy(functions)
        self._values: list[dict[bytes, Any]] = []
        self._widths: list[int] = []
        self.functions.limits = [
            self._noting(limit) if limit.role == EQUALITY else limit for limit in functions.limits
        ]
        self._equalities = len(self._values)
        self.functions.prechecks = list(map(self._noting, functions.prechecks))

    def take(self, points: Array) -> tuple[Array, int]:
        """Return h at points that were just evaluated, and how many columns follow it in g."""
        count = self._equalities
        columns = [
            np.reshape(
                [values.get(x.tobytes(), [np.nan] * width) for x in points], (len(points), -1)
            )
            for values, width in zip(self._values[:count], self._widths, strict=False)
        ]
        for values in self._values:
            values.clear()
        return np.hstack(columns), sum(self._widths[count:])

    def _noting(self, function: UserFunction) -> UserFunction:
        index = len(self._values)
        self._values.append({})
        self._widths.append(0)

        def call(x: Array, **keywords: Any) -> Any:
            keys = [point.tobytes() for point in np.atleast_2d(x).astype(float)]
            returned = function.function(x, **keywords)
            if self.functions.batch:
                values: Any = rows(function.role, returned, len(keys))
            else:
                values = numbers(function.role, returned)
            noted = np.array(values, float, ndmin=2)
            self._values[index].update(zip(keys, noted, strict=True))
            self._widths[index] = noted.shape[1]
            return values

        return function._replace(function=call)
