"""One short run on a landscape, and what it shows."""

import dataclasses
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from optcore.algorithms.adapters.runners.handed import Observations
from optcore.algorithms.adapters.spec import CodeError
from optcore.algorithms.adapters.steering import Constrained, SteeredObjective
from optcore.algorithms.adapters.trial.landscapes import Landscape
from optcore.constraints import get_handler
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.randomness.global_generators import restored, seed_all
from optcore.running.capture_output import captured

Search = Callable[[SteeredObjective, Observations, np.random.Generator], None]

PATIENCE = 60.0
"""The seconds for which code may ask for no point before its trial is given up."""

_FIRST_POINTS = 10
_MOST_OF_THE_WAY = 0.8  # to the bottom; the centre of the box is about 0.6 of it


@dataclasses.dataclass(frozen=True)
class Probe:
    """A finished run.

    Attributes:
        points: Those that the code asked for, as it gave them.
        largest_batch: The most that it asked for at once.
        was_cut: It was still searching when the run ended.
    """

    landscape: Landscape
    points: Array
    largest_batch: int
    was_cut: bool
    observed: Observations
    error: BaseException | None

    @property
    def later(self) -> Array:
        """The second half of the points."""
        return self.points[len(self.points) // 2 :]

    @cached_property
    def final_height(self) -> float:
        return float(self.landscape.heights(self.later).mean())

    @cached_property
    def progress(self) -> float:
        """The share of the way from its first points to the bottom that the search has gone."""
        first = self.landscape.heights(self.points[:_FIRST_POINTS]).mean()
        return 1 - self.final_height / max(float(first), 1e-9)

    @property
    def nears_bottom(self) -> bool:
        """The search has gone most of the way."""
        return self.progress > _MOST_OF_THE_WAY

    @cached_property
    def knows_box(self) -> bool:
        """It starts within the box, and holds no coordinate at a bound that is not its own."""
        lower, upper = self.landscape.bounds
        first, x = self.points[:_FIRST_POINTS], self.points
        starts = ((lower < first) & (first < upper)).all(axis=1)
        held = ((x < lower) | (upper < x)) & (x == np.round(x)) & (x != 0) & (np.abs(x) < 1e6)
        return bool((starts[0] or starts.mean() >= 0.5) and held.any(axis=1).mean() < 0.05)

    @cached_property
    def is_broadcast(self) -> bool:
        """Its first square batch is one point, spread out by bounds that lie the other way.

        A row times a column is a square, whose points are alike or on the diagonal of the box.
        """
        lower, upper = self.landscape.bounds
        shares = (self.points[: len(lower)] - lower) / (upper - lower)
        if not self.observed.square or len(shares) < max(len(lower), 2):
            return False
        return any(np.ptp(shares, axis=axis).max() < 1e-9 for axis in (0, 1))

    def starts_as(self, other: "Probe") -> bool:
        """Say whether two runs asked for the same first point."""
        return np.array_equal(self.points[:1], other.points[:1])

    def repeats(self, other: "Probe") -> bool:
        """Say whether two runs asked for the same points."""
        return np.array_equal(self.points, other.points, equal_nan=True)


class _Recording(SteeredObjective):
    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self.batches = [np.empty((0, self.dim))]

    def __call__(self, points: ArrayLike) -> Array:
        return super().__call__(self._noted(points))

    def at(self, point: ArrayLike) -> float:
        return super().at(self._noted(point)[0])

    def constrained(self, points: ArrayLike, signed: bool) -> Constrained:
        return super().constrained(self._noted(points), signed)

    def _noted(self, points: ArrayLike) -> Array:
        self.batches.append(np.array(points, float).reshape(-1, self.dim))
        return self.batches[-1]


def probe(search: Search, landscape: Landscape, length: int, seed: int) -> Probe:
    """Let a search make up to `length` evaluations. Any run in progress is left untouched."""
    rng, noise = np.random.default_rng(seed).spawn(2)
    evaluator = Evaluator(landscape.problem(), length, get_handler("feasibility"), noise)
    objective, observed = _Recording(evaluator), Observations()
    error: BaseException | None = None
    try:
        with restored(), captured(), warnings.catch_warnings(action="ignore"):
            seed_all(seed)
            with _ended_if_silent(evaluator, observed):
                evaluator.guard.watch(
                    lambda: search(objective, observed, rng), lambda: evaluator.finished
                )
        if not evaluator.used:
            raise CodeError("it ended without evaluating a point")
    except (Exception, SystemExit) as raised:
        error = raised
    points = np.concatenate(objective.batches)[: evaluator.used]
    largest = max(map(len, objective.batches))
    return Probe(landscape, points, largest, evaluator.finished, observed, error)


class SilenceError(CodeError):
    """Code has stopped asking for points, and has not ended."""


@contextmanager
def _ended_if_silent(evaluator: Evaluator, observed: Observations) -> Iterator[None]:
    """Raise `SilenceError` if the code asks for no point for `PATIENCE` seconds."""
    over, aborted = threading.Event(), threading.Event()

    def watch() -> None:
        before, since = None, 0.0
        while not over.wait(PATIENCE / 8):
            abort, now = observed.abort, observed.clock()
            if not abort or evaluator.used != before:
                before, since = evaluator.used if abort else None, now
            elif now - since >= PATIENCE:
                aborted.set()
                abort()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    except CodeError:
        if not aborted.is_set():
            raise
    finally:
        over.set()
        watcher.join()
    if aborted.is_set():
        raise SilenceError(
            f"it asked for no point for {PATIENCE:g} s after {evaluator.used} evaluations; "
            "it may be in an endless loop, or have left a request unflushed"
        )
