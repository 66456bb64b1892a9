"""The cheap problems on which code is tried."""

import dataclasses
import math
from functools import cached_property

import numpy as np

from optcore.algorithms.adapters.spec import COMPETITION_CUBE
from optcore.jit import Array, kernel
from optcore.model import Model
from optcore.problem import EQUALITY_TOLERANCE, Problem

Box = tuple[float, float]

# No two overlap or hold 0, and one lies beyond the usual 100, so that a misread box shows.
_UNEVEN_RANGES = np.array([(12.0, 40.0), (-9.0, -3.0), (150.0, 410.0), (-70.0, -22.0)])
_GOLDEN_ANGLE = 2.399963
_CONSTRAINTS = ("g1", "g2", "g3", "h1", "h2")


@dataclasses.dataclass(frozen=True)
class Landscape(Model):
    """A bowl whose bottom is far from the centre of the box.

    Attributes:
        box: The range of every variable; None for ranges that differ.
        upturned: It is a hill.
        least, span: Its values lie between `least` and that plus `span`. By default they are above
            the optima that competition code assumes for its first function.
        side: With 1 or -1, a constraint admits only that half of the box by `tilts`.
        rugged: It has ripples, so that no short run solves it.
    """

    dim: int
    box: Box | None = None
    upturned: bool = False
    least: float = 400.0
    span: float = 40_000.0
    side: int = 0
    rugged: bool = False

    @cached_property
    def bounds(self) -> Array:
        """The lower bounds and the upper bounds, as two rows."""
        return np.resize(_UNEVEN_RANGES if self.box is None else self.box, (self.dim, 2)).T.copy()

    @cached_property
    def _bottom(self) -> Array:
        wave = np.sin(_GOLDEN_ANGLE * np.arange(self.dim) + 0.7)
        return np.copysign(0.1, wave) + 0.2 * wave

    def problem(self) -> Problem:
        names = _CONSTRAINTS if self.side else ()
        return Problem(self, self.bounds[0], self.bounds[1], name="trial", constraint_names=names)

    def heights(self, points: Array) -> Array:
        """Return how far up the bowl the nearest points of the box are, from 0 to at most 1."""
        return _heights(np.ascontiguousarray(points), self.bounds, self._bottom, 0.0)

    def tilts(self, points: Array) -> Array:
        """Return how far points are from the centre of the box towards the bottom's corner."""
        return (self._shares(points) * np.sign(self._bottom)).mean(axis=1)

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array | None]:
        heights = _heights(points, self.bounds, self._bottom, 0.15 if self.rugged else 0.0)
        f = self.least + self.span * (1 - heights if self.upturned else heights)
        if not self.side:
            return f, None
        g = np.tile([0, -1, -2, -EQUALITY_TOLERANCE, -EQUALITY_TOLERANCE], (len(f), 1))
        g[:, 0] = -self.side * self.span * self.tilts(points)
        return f, g

    def signed_equalities(self, points: Array) -> Array | None:
        return np.zeros((len(points), 2)) if self.side else None

    def _shares(self, points: Array) -> Array:
        lower, upper = self.bounds
        return np.clip(np.nan_to_num((points - lower) / (upper - lower)), 0, 1) - 0.5


@kernel
def _heights(points: Array, bounds: Array, bottom: Array, ripples: float) -> Array:
    heights = np.zeros(len(points))
    for i in range(len(points)):
        for j in range(len(bottom)):
            share = (points[i, j] - bounds[0, j]) / (bounds[1, j] - bounds[0, j])
            gap = (min(share, 1.0) if share > 0 else 0.0) - 0.5 - bottom[j]
            heights[i] += ((gap / 0.8) ** 2 + ripples * (1 - math.cos(64 * gap))) / len(bottom)
    return heights


def stand_in(dim: int) -> Problem:
    """Return a cheap, rugged problem that no short run solves."""
    return Landscape(dim, COMPETITION_CUBE, rugged=True).problem()
