"""What evaluations gave: as one record each, which can be logged and sent, or as arrays."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from optcore.errors import ConfigError
from optcore.jit import Array


class Response(NamedTuple):
    """One evaluation.

    Attributes:
        f: In the problem's own sense. It is NaN if the point failed or was spared.
        g: The constraints, the equalities and the prechecks, in that order. Only the prechecks if
            the point was spared; None if it failed or the problem is unconstrained.
        failed: A function raised or returned None, under `on_error="skip"`.
        spared: A precheck was violated, so nothing else was called.
    """

    f: float
    g: Sequence[float] | None
    failed: bool = False
    spared: bool = False


FAILED = Response(math.nan, None, failed=True)

Respond: TypeAlias = Callable[[Array, int], list[Response]]
"""Evaluates (n, dim) points as a run's evaluations number first, first + 1, ..., counted from 0."""

Relay: TypeAlias = Callable[[Respond, Array, int], list[Response] | None]
"""Gives what `Respond` would, from wherever it likes, or None to leave the batch to its caller."""


class Table(NamedTuple):
    """A batch: f (n,), g (n, m) or None, and masks (n,), which are None if they hold for no row.

    Constraints that were not computed are 0, and f is then NaN.
    """

    f: Array
    g: Array | None
    failed: Array | None = None
    spared: Array | None = None

    def responses(self) -> list[Response]:
        none = [False] * len(self.f)
        return [
            FAILED if failed else Response(f, g, False, spared)
            for f, g, failed, spared in zip(
                self.f.tolist(),
                [None] * len(self.f) if self.g is None else self.g.tolist(),
                none if self.failed is None else self.failed.tolist(),
                none if self.spared is None else self.spared.tolist(),
                strict=True,
            )
        ]


Fields: TypeAlias = tuple[float, Sequence[float] | None, bool, bool]
"""A `Response`, or its fields as a plain tuple, which is quicker to make."""


class Answerer(Protocol):
    """Evaluates a user's functions for a run, which has made `first` evaluations so far."""

    def table(self, points: Array, first: int) -> Table: ...

    @property
    def one(self) -> Callable[[Array, int], Fields]: ...


class Relayed:
    """An `Answerer` that asks a relay first."""

    def __init__(self, relay: Relay, respond: Respond, model: Answerer, constrained: bool) -> None:
        self._ask = partial(relay, respond)
        self._model, self._constrained = model, constrained

    def table(self, points: Array, first: int) -> Table:
        if (responses := self._ask(points, first)) is None:
            return self._model.table(points, first)
        return tabulate(responses, self._constrained)

    def one(self, x: Array, first: int) -> Fields:
        if (responses := self._ask(x[None], first)) is None:
            return self._model.one(x, first)
        return responses[0]


def tabulate(responses: Sequence[Response], constrained: bool) -> Table:
    """Gather one or more responses into arrays."""
    values, rows, failed, spared = zip(*responses, strict=True)
    f = np.array(values, dtype=float)
    g = None
    if constrained:
        rows = tuple(row or () for row in rows)
        g = stack(list(chain.from_iterable(rows)), list(map(len, rows)), f)
    return Table(
        f,
        g,
        np.array(failed) if any(failed) else None,
        np.array(spared) if any(spared) else None,
    )


def stack(flat: list[float], lengths: list[int], f: Array) -> Array:
    """Cut the points' constraints into rows. Only where f is NaN may some be missing."""
    values, width = np.array(flat, dtype=float), max(lengths)
    if len(values) == width * len(lengths):
        return values.reshape(len(lengths), width)
    counts = np.array(lengths)
    if (counts[~np.isnan(f)] < width).any():
        raise ConfigError("the constraints must give the same number of values at every point")
    g = np.zeros((len(counts), width))
    g[np.arange(width) >= width - counts[:, None]] = values
    return g
