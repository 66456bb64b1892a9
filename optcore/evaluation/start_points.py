"""A problem's start points in one run: each is evaluated once, exactly as given, and first."""

import numpy as np

from optcore.jit import Array
from optcore.problem import Problem

# A start point is still itself after a library has scaled it to its own box and back.
_SAME_POINT = 1e-12


class StartPoints:
    """Keeps track of the start points that populations have been given, and those still due.

    Attributes:
        points: The problem's `x0` in the box of the search, of shape (k, dim).
        due: The indices of those that have not been evaluated.
    """

    def __init__(self, problem: Problem) -> None:
        self.points = problem.space.to_search(problem.x0)
        self.due = list(range(len(self.points)))
        self._box = problem.space.search_box
        self._placed = 0

    def place(self, population: Array) -> Array:
        """Write those that no population has yet been given over the first rows."""
        points = self.points[self._placed :][: len(population)]
        population[: len(points)] = points
        self._placed += len(points)
        return population

    def take(self, batch: Array, room: int) -> tuple[dict[int, int], list[int]]:
        """Find the due points among the first `room` rows of a batch that is to be evaluated.

        Returns the index of the start point in each such row, and the indices of those to
        evaluate ahead of the batch, which is all the others if it holds any other point.
        """
        tolerance = _SAME_POINT * np.abs(self._box).max(axis=0)
        in_rows: dict[int, int] = {}
        for index in self.due:
            same = (np.abs(batch[:room] - self.points[index]) <= tolerance).all(axis=1)
            if same.any():
                in_rows[int(same.argmax())] = index
        self.due = [index for index in self.due if index not in in_rows.values()]
        if len(in_rows) == len(batch):
            return in_rows, []
        ahead, self.due = self.due, []
        return in_rows, ahead
