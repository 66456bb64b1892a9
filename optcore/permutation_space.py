"""The space of a problem whose designs are orders, searched by random keys (Bean 1994)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.space import Space


class PermutationSpace(Space):
    """Every design has each of `dim` consecutive whole numbers once.

    A search moves a key for each item, and the design lists the items by their keys. A change of
    one key therefore moves one item, and leaves the others in their order.
    """

    def __init__(self, lower: ArrayLike, upper: ArrayLike, names: Sequence[str] | None) -> None:
        given = Space(lower, upper)
        first, last = given.lower[0], given.lower[0] + given.dim - 1
        if given.dim < 2:
            raise ConfigError("a permutation needs bounds for each of at least two items")
        is_range = first.is_integer() and (given.upper == last).all()
        if (given.lower != first).any() or not (first == 0 or is_range):
            raise ConfigError(
                f"a permutation of {given.dim} items has the same bounds for all of them: 0 and "
                f"{given.dim - 1}, or 1 and {given.dim} to count from 1"
            )
        super().__init__(given.lower, last, integers=range(given.dim), names=names)

    def snap(self, points: Array) -> Array:
        """Return the nearest orders to (n, dim) points, which are their coordinates' ranks."""
        return self.lower + np.argsort(np.argsort(points, kind="stable"))

    def to_design(self, points: Array) -> Array:
        return self.lower + np.argsort(points, kind="stable")

    def to_search(self, designs: Array) -> Array:
        places = np.argsort(designs)
        return self.lower + (places + 0.5) * (self.dim - 1) / self.dim

    def refuse_other_points(self, points: Array) -> None:
        """Raise ConfigError unless each of the (n, dim) points is an order."""
        others = points[(points != self.snap(points)).any(axis=1)]
        if len(others):
            raise ConfigError(
                f"a permutation has each whole number from {self.lower[0]:g} to {self.upper[0]:g} "
                f"once, unlike {np.array2string(others[0], threshold=20, separator=', ')}"
            )
