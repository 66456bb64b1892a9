"""A score that a suite defines in its own module, and the results that it is computed from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

StandardScore = Literal[
    "mean_errors_and_ranks", "best_errors_and_ranks", "u_score", "digits", "rates", "runtimes"
]
"""The scores that `stats` computes itself: those of CEC 2017, 2020, 2022, 2019, 2006 and BBOB."""


class ScoredRuns(NamedTuple):
    """The finished runs of one algorithm on one problem, in arrays with a value for each.

    The feasible runs come first, best first, and then the others by their violation.

    Attributes:
        objective: NaN where the input gives only errors and no optimum.
        error: Infinite for an infeasible run, and NaN where the optimum is unknown.
        violation: As the problem measures it; infinite where it is not stated.
        evaluations: NaN where they are not stated.
        failed: How many more runs failed, or are left blank in a table.
    """

    objective: "NDArray[np.float64]"
    error: "NDArray[np.float64]"
    feasible: "NDArray[np.bool_]"
    violation: "NDArray[np.float64]"
    evaluations: "NDArray[np.float64]"
    failed: int


class ScoredProblem(NamedTuple):
    """One of a suite's problems, by its name within the suite, with the runs of each algorithm."""

    name: str
    dim: int | None
    runs: Mapping[str, ScoredRuns]


@dataclass(frozen=True, kw_only=True)
class Score:
    """A suite's own score. It becomes `<suite>_score` in stats.json, and a table in the report.

    Attributes:
        compute: Is given the suite's problems on which all algorithms have runs. It returns each
            algorithm's figures by the title of their column; the last is the score itself.
        description: Whole sentences that define the score and name its source.
    """

    compute: Callable[[Sequence[ScoredProblem]], Mapping[str, Mapping[str, float]]]
    description: str
    higher_is_better: bool = True
