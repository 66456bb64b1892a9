"""The errors at the checkpoints of the suites that have their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.convergence import horizon
from stats.dataset import Traces
from stats.suites import suite_of


@dataclass(frozen=True)
class CheckpointErrors:
    """An algorithm's best, median and worst error on a problem, at each of `evaluations`.

    A run with no feasible point yet has an infinite error. Of an even number of runs, the median
    is the mean of the middle two.
    """

    result: ProblemResult
    algorithm: str
    evaluations: list[int]
    errors: Floats


def checkpoint_errors(
    problems: Sequence[ProblemResult], traces: Traces | None
) -> Iterator[CheckpointErrors]:
    for result in problems:
        suite = suite_of(result.info)
        if traces is None or suite is None or suite.shares is None or result.dim is None:
            continue
        for name in result.curves:
            sample = result.runs.samples[name]
            counts = sorted(set(suite.checkpoints(result.dim, horizon(sample, traces))))
            errors = result.info.errors(traces.at(sample.trace, counts))
            if errors is not None:
                errors[traces.at(sample.trace, counts, "violation") > 0] = np.inf
                rows = [errors.min(axis=0), np.median(errors, axis=0), errors.max(axis=0)]
                yield CheckpointErrors(result, name, counts, np.array(rows))
