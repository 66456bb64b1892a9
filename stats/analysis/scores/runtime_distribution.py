"""BBOB's runtime distribution (Hansen et al. 2021): the targets reached against evaluations ÷ D."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optcore.suites.suite import Suite
from stats.analysis.anytime.over_budget import share_reached
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.convergence import horizon
from stats.analysis.scores.competition import Entrants, entrants_of
from stats.dataset import Traces

_PER_DECADE = 10


@dataclass(frozen=True)
class RuntimeDistribution:
    """The share of (function, instance, target) triples reached, at one dimension.

    `shares` has a value for each of `evaluations_per_dim`, and `by_group` the last of them for
    each group of functions. Runs are not restarted, so a curve is flat beyond its budget.
    """

    dim: int
    problems: int
    evaluations_per_dim: list[float]
    shares: dict[str, list[float]]
    by_group: dict[str, dict[str, float]]


def runtime_distributions(
    suite: Suite, problems: Sequence[ProblemResult], traces: Traces | None
) -> list[RuntimeDistribution] | None:
    """Cover the algorithms that have traces, on the problems where all of them do."""
    if traces is None:
        return None
    suite = replace(suite, dims=())  # COCO also has other dimensions
    found = []
    for dim in sorted({result.dim for result in problems if result.dim}):
        if entered := entrants_of([result for result in problems if result.dim == dim], suite):
            found += _distribution(entered, dim, traces)
    return found or None


def _distribution(entered: Entrants, dim: int, traces: Traces) -> list[RuntimeDistribution]:
    def timed(result: ProblemResult, name: str) -> bool:
        return name in result.curves or name not in result.summary  # all its runs failed

    names = [name for name in entered.algorithms if any(name in r.curves for r in entered.problems)]
    covered = [result for result in entered.problems if all(timed(result, n) for n in names)]
    ends = [horizon(r.runs.samples[n], traces) for r in covered for n in names if n in r.curves]
    if not ends:
        return []
    last = max(ends) / dim
    steps = range(math.ceil(_PER_DECADE * math.log10(last)))
    grid = np.union1d([10 ** (step / _PER_DECADE) for step in steps], [last])
    shares = np.array(
        [[share_reached(result, name, grid, dim) for name in names] for result in covered]
    )
    groups = np.array([result.info.group for result in covered])
    return [
        RuntimeDistribution(
            dim=dim,
            problems=len(covered),
            evaluations_per_dim=grid.tolist(),
            shares=dict(zip(names, shares.mean(axis=0).tolist(), strict=True)),
            by_group={
                group: dict(zip(names, shares[members, :, -1].mean(axis=0).tolist(), strict=True))
                for group in entered.suite.groups
                if (members := groups == group).any()
            },
        )
    ]
