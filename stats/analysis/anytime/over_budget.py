"""Performance over the whole budget, across problems: ECDF over targets and ranks by budget."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optcore.checkpoints import USUAL_SHARES
from stats.analysis.across_problems.friedman import ranked_on
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.convergence import horizon
from stats.analysis.samples import Sample, Standing, in_order, rank, standing
from stats.dataset import Traces

_ECDF_SHARES = sorted({*USUAL_SHARES, *(round(10 ** (step / 15), 6) for step in range(-45, 0))})


@dataclass(frozen=True)
class BudgetCurves:
    """One value per algorithm at each share of the budget, averaged over `problems`.

    Where budgets differ on a problem the shares are of the largest, so that algorithms are
    compared at equal evaluations.
    """

    problems: int
    shares: list[float]
    values: dict[str, list[float]]


@dataclass(frozen=True)
class Anytime:
    """The curves over the budget.

    `ecdf` is the share of (run, target) pairs reached. None where traces are lacking.
    """

    ecdf: BudgetCurves | None = None
    mean_ranks: BudgetCurves | None = None


def anytime(problems: Sequence[ProblemResult], traces: Traces | None) -> Anytime:
    """Cover the algorithms that have traces, on the problems where all of them do."""
    algorithms = in_order(name for result in problems for name in result.curves)
    covered = with_traces(problems, algorithms)
    if traces is None or not covered:
        return Anytime()
    reached, ranks = [], []
    for result in covered:
        samples = {name: result.runs.samples[name] for name in result.curves}
        budget = max(horizon(sample, traces) for sample in samples.values())
        if result.attainment:
            counts = np.round(np.array(_ECDF_SHARES) * budget)
            reached.append([share_reached(result, name, counts) for name in algorithms])
        history = [
            _standings(samples[name], traces, budget, result.maximize)
            if name in samples
            else [result.standings[name]] * len(USUAL_SHARES)
            for name in algorithms
        ]
        moments = [dict(zip(algorithms, row, strict=True)) for row in zip(*history, strict=True)]
        ranks.append(np.transpose([list(rank(moment).values()) for moment in moments]))

    def averaged(shares: Sequence[float], rows: list[Any]) -> BudgetCurves:
        values = dict(zip(algorithms, np.mean(rows, axis=0).tolist(), strict=True))
        return BudgetCurves(len(rows), list(shares), values)

    return Anytime(
        averaged(_ECDF_SHARES, reached) if reached else None,
        averaged(USUAL_SHARES, ranks) if len(algorithms) > 1 else None,
    )


def with_traces(
    problems: Sequence[ProblemResult], algorithms: Sequence[str]
) -> list[ProblemResult]:
    """Return the problems that all these algorithms ran, with a trace of every finished run."""
    return [
        result
        for result in ranked_on(problems, algorithms)
        if result.curves and result.curves.keys() == result.summary.keys() & set(algorithms)
    ]


def share_reached(result: ProblemResult, algorithm: str, counts: Floats, unit: int = 1) -> Floats:
    """Return the share of (run, target) pairs reached by each count of `unit` evaluations.

    A failed run reaches none.
    """
    attained = result.attainment.get(algorithm)
    if attained is None or (hits := attained.hits) is None:
        return np.zeros(len(counts))
    pairs = result.runs.samples[algorithm].made * hits.shape[1]
    return np.searchsorted(np.sort(hits / unit, axis=None), counts, side="right") / pairs


def _standings(sample: Sample, traces: Traces, budget: int, maximize: bool) -> list[Standing]:
    counts = np.maximum(np.round(np.array(USUAL_SHARES[:-1]) * budget), 1)
    positions = traces.positions(sample.trace, counts)
    values = traces.read(positions)
    violation = np.nan_to_num(traces.read(positions, "violation"), nan=np.inf)
    loss = np.where(np.isnan(values), np.inf, -values if maximize else values)
    early = [
        standing(f, v <= 0, v, sample.failed) for f, v in zip(loss.T, violation.T, strict=True)
    ]
    return [*early, standing(sample.loss, sample.feasible, sample.violation, sample.failed)]
