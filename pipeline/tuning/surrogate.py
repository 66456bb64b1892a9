"""A Gaussian process that predicts how well settings rank, from the runs so far.

Only a run's place among all runs on its problem is used, as a normal score, so the problems' units
do not matter. Each problem has a mean of its own, which is eliminated: a setting loses nothing by
having met strong rivals.
"""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from scipy import linalg, special
from scipy.spatial.distance import cdist

from optcore.jit import Array

_OWN_VARIANCE = 0.01  # the share of a setting's variance that says nothing of its neighbours
_PRIOR = {"length": 0.7, "signal": 1.0, "noise": 0.6}
_PRIOR_SPREAD = 1.0  # of their logarithms
_SENSITIVITY_POINTS = 512


def normal_scores(outcomes: Sequence[Any]) -> Array:
    """Return Blom's scores of things that can be sorted. Equal ones share the mean of theirs."""
    places = {outcome: place for place, outcome in enumerate(sorted(set(outcomes)))}
    groups = np.array([places[outcome] for outcome in outcomes])
    scores = special.ndtri((np.arange(len(groups)) + 0.625) / (len(groups) + 0.25))
    shared = np.bincount(np.sort(groups), scores) / np.bincount(groups)
    return np.asarray(shared[groups] if len(shared) > 1 else np.zeros(len(groups)))


class Surrogate:
    """The expected score of every point in the unit cube; lower is better.

    `levels` is as in `SettingSpace`. A point with NaN in it is unrelated to all others.
    """

    def __init__(self, levels: Array) -> None:
        self._levels = levels
        lengths = [_PRIOR["length"] * max(1, math.sqrt(len(levels) / 5))] * len(levels)
        self._prior = np.log([*lengths, _PRIOR["signal"], _PRIOR["noise"]])
        self._logs = self._prior.copy()  # of the length scales and the two variances
        self._points = np.empty((0, len(levels)))
        self._design, self._totals = np.empty((0, 0)), np.empty(0)
        self._squares, self._freedom = 0.0, 0

    def add_points(self, points: Array) -> None:
        self._points = np.vstack([self._points, points])
        self._design = np.pad(self._design, (0, len(points)))
        self._totals = np.pad(self._totals, (0, len(points)))

    def observe(self, problems: Collection[Sequence[tuple[int, Any]]]) -> None:
        """Take all runs so far: for each problem, each run's point and its outcome."""
        size = len(self._points)
        counts = np.zeros((len(problems), size))
        self._totals, self._squares = np.zeros(size), 0.0
        for row, runs in zip(counts, problems, strict=True):
            points, outcomes = zip(*runs, strict=True)
            scores = normal_scores(outcomes)
            row += np.bincount(points, minlength=size)
            self._totals += np.bincount(points, scores, size)
            self._squares += float(scores @ scores)
        shares = counts / counts.sum(axis=1, keepdims=True)
        self._design = np.diag(counts.sum(axis=0)) - counts.T @ shares
        self._freedom = int(counts.sum()) - len(problems)

    def fit(self, adapt: bool = False) -> Array:
        """Return the expected score of each known point.

        With `adapt`, each length scale and variance first moves a step if that is more likely.
        """
        best = self._solve(self._logs)
        for index in range(len(self._logs) if adapt else 0):
            size = 0.25 if index == len(self._logs) - 1 else 0.45
            for step in (-size, size):
                logs = self._logs.copy()
                logs[index] += step
                if (tried := self._solve(logs))[0] > best[0]:
                    best, self._logs = tried, logs
                    break
        _, self._factors, self._weights, means = best
        return means

    def mean(self, points: Array) -> Array:
        return np.asarray(self._kernel(points, self._points, self._logs) @ self._weights)

    def draws(self, points: Array, count: int, rng: np.random.Generator) -> Array:
        """Return `count` rows, each a joint draw of these points' expected scores."""
        cross = self._kernel(points, self._points, self._logs)
        precision = self._design / math.exp(self._logs[-1])
        explained = cross @ linalg.lu_solve(self._factors, precision @ cross.T)
        covariance = self._kernel(points, points, self._logs) - explained
        covariance[np.diag_indices(len(points))] += 1e-6 * math.exp(self._logs[-2])
        noise = rng.standard_normal((count, len(points)))
        return np.asarray(cross @ self._weights + noise @ linalg.cholesky(covariance))

    def importance(self, rng: np.random.Generator) -> Array:
        """Return each setting's total effect (Jansen 1999) as a share of a run's variance.

        That variance includes chance, so all shares are small where no setting matters.
        """
        points, others = rng.random((2, _SENSITIVITY_POINTS, len(self._levels)))
        scores, effects = self.mean(points), []
        for index in range(len(self._levels)):
            moved = points.copy()
            moved[:, index] = others[:, index]
            effects.append(np.mean((self.mean(moved) - scores) ** 2) / 2)
        return np.asarray(np.minimum(effects / (scores.var() + math.exp(self._logs[-1])), 1))

    def _solve(self, logs: Array) -> tuple[float, Any, Array, Array]:
        """Return the log posterior of these parameters, the LU factors, weights and means."""
        noise, diagonal = math.exp(logs[-1]), np.diag_indices(len(self._points))
        kernel = self._kernel(self._points, self._points, logs)
        kernel[diagonal] = (1 + _OWN_VARIANCE) * math.exp(logs[-2])
        system = self._design @ kernel / noise
        system[diagonal] += 1
        factors = linalg.lu_factor(system, overwrite_a=True, check_finite=False)
        weights = linalg.lu_solve(factors, self._totals / noise)
        means = kernel @ weights
        misfit = (self._squares - self._totals @ means) / noise
        volume = np.log(np.abs(factors[0][diagonal])).sum() + self._freedom * logs[-1]
        surprise = np.sum(((logs - self._prior) / _PRIOR_SPREAD) ** 2)
        return -float(misfit + volume + surprise) / 2, factors, weights, means

    def _kernel(self, rows: Array, columns: Array, logs: Array) -> Array:
        """Matérn's kernel of smoothness 5/2."""
        distance = math.sqrt(5) * cdist(self._scaled(rows, logs), self._scaled(columns, logs))
        kernel = (1 + distance * (1 + distance / 3)) * np.exp(logs[-2] - distance)
        kernel[np.isnan(rows).any(axis=1)] = 0
        kernel[:, np.isnan(columns).any(axis=1)] = 0
        return np.asarray(kernel)

    def _scaled(self, points: Array, logs: Array) -> Array:
        """Return coordinates in length scales, in which all categories are equally far apart."""
        columns = []
        for column, levels, log in zip(points.T, self._levels, logs, strict=False):
            if levels:
                category = np.minimum(np.floor(column * levels), levels - 1)
                column = 0.35 * (category[:, None] == np.arange(levels))
            columns.append(column / math.exp(log))
        return np.column_stack(columns)
