"""A score that a suite's own module defines."""

from dataclasses import dataclass

import numpy as np

from optcore.suites.score import Score, ScoredProblem, ScoredRuns
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.competition import Entrants, run_errors


@dataclass(frozen=True)
class OwnScore:
    """Each algorithm's figures by their titles, of which the last is the score; best first."""

    problems: int
    scores: dict[str, dict[str, float]]


def own_score(entrants: Entrants, score: Score) -> OwnScore:
    """Give a suite's score the runs as plain arrays, and order what it returns."""
    problems = [
        ScoredProblem(
            name=(result.info.id or result.problem).partition("/")[2],
            dim=result.dim,
            runs={name: _runs(result, name) for name in entrants.algorithms},
        )
        for result in entrants.problems
    ]
    figures = {
        name: {title: float(value) for title, value in row.items()}
        for name, row in score.compute(problems).items()
    }

    def loss(name: str) -> float:
        *_, value = figures[name].values()
        if np.isnan(value):
            return np.inf
        return -value if score.higher_is_better else value

    return OwnScore(len(problems), {name: figures[name] for name in sorted(figures, key=loss)})


def _runs(result: ProblemResult, algorithm: str) -> ScoredRuns:
    sample, info = result.runs.samples.get(algorithm), result.info
    failed = result.runs.failed.get(algorithm, 0) + result.runs.blank.get(algorithm, 0)
    if sample is None:
        none = np.empty(0)
        return ScoredRuns(none, none, np.empty(0, bool), none, none, failed)
    objective = sample.value
    if info.measure == "error":
        objective = sample.value + (np.nan if info.optimum is None else info.optimum)
    return ScoredRuns(
        objective=objective,
        error=run_errors(sample, info),
        feasible=sample.feasible,
        violation=sample.violation,
        evaluations=sample.evaluations,
        failed=failed,
    )
