"""What a user's functions gave: at one point, in a record that can be logged, or at a batch."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from optcore.errors import ConfigError
from optcore.jit import Array


class Response(NamedTuple):
    """The outcome of one evaluation.

    Attributes:
        f: In the problem's own sense. It is NaN if the point failed or was rejected.
        g: The constraints, the equalities and the prechecks, in that order. Only the prechecks if
            the point was rejected; None if it failed or the problem is unconstrained.
        failed: A function raised or returned None, under `on_error="skip"`.
        rejected: A precheck was violated, so nothing else was called.
    """

    f: float
    g: Sequence[float] | None
    failed: bool = False
    rejected: bool = False


FAILED = Response(math.nan, None, failed=True)


class BatchResponse(NamedTuple):
    """The outcomes of n evaluations: f (n,), g (n, m) or None, and masks (n,).

    A mask is None if no row is marked. Constraints that were not computed are 0, and f is then NaN.
    """

    f: Array
    g: Array | None
    failed: Array | None = None
    rejected: Array | None = None

    def split(self) -> list[Response]:
        """Return a record for each point."""
        size = len(self.f)
        rows = [None] * size if self.g is None else self.g.tolist()
        failures = [False] * size if self.failed is None else self.failed.tolist()
        rejections = [False] * size if self.rejected is None else self.rejected.tolist()
        points = zip(self.f.tolist(), rows, failures, rejections, strict=True)
        return [
            FAILED if failed else Response(f, g, False, rejected)
            for f, g, failed, rejected in points
        ]


def gather(responses: Sequence[Response], constrained: bool) -> BatchResponse:
    """Return one or more responses as arrays."""
    values, rows, failed, rejected = zip(*responses, strict=True)
    f = np.array(values, dtype=float)
    g = None
    if constrained:
        rows = tuple(row or () for row in rows)
        g = stack(list(chain.from_iterable(rows)), list(map(len, rows)), f)
    return BatchResponse(
        f,
        g,
        np.array(failed) if any(failed) else None,
        np.array(rejected) if any(rejected) else None,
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
