"""The U-score (Price, Kumar and Suganthan 2023): the pairs of runs that an algorithm wins.

A run that reaches an error of 1e-8 beats one that does not. Of two that do, the earlier wins, and
of two that do not, the better result.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import rankdata

from stats.analysis.numerics import Floats
from stats.analysis.per_problem.attainment import first_hits
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.convergence import traced
from stats.analysis.samples import ProblemRuns, Sample, in_order
from stats.analysis.scores.competition import run_errors
from stats.dataset import ProblemInfo, Traces
from stats.suites import suite_of

TARGET = 1e-8
DIGITS = 5


@dataclass(frozen=True)
class UScore:
    """Each algorithm's U-score, in all and by dimension.

    `scores` adds up the `problems` on which all algorithms made equally many runs.

    Attributes:
        by_dim: The same, for each dimension that the problems state.
        rounded: The scores with all results rounded to DIGITS, where CEC 2022 is among them.
        left_out: How many problems have unequal numbers of runs.
        untimed: On how many the solved runs tie, since some do not say when they got there.
    """

    scores: dict[str, float]
    by_dim: dict[int, dict[str, float]]
    rounded: dict[str, float] | None
    problems: list[ProblemResult]
    left_out: int
    untimed: int


def u_score(problems: Sequence[ProblemResult], traces: Traces | None) -> UScore | None:
    """Return None unless two algorithms have runs, which printed means are not."""
    counts = [{name: len(runs) for name, runs in p.runs.places.items()} for p in problems]
    names = in_order(name for made in counts for name in made)
    if len(names) < 2:
        return None
    even = [
        result
        for result, made in zip(problems, counts, strict=True)
        if len({made.get(name) for name in names}) == 1 and made
    ]
    ties = [_Ties(result.runs, traces) for result in even]
    wins = [tie.wins(result.runs) for result, tie in zip(even, ties, strict=True)]

    def total(rows: Sequence[Mapping[str, float]]) -> dict[str, float]:
        return {name: sum(row[name] for row in rows) for name in names} if rows else {}

    rounded = None
    if any(_is_official(result.info) for result in even):
        rounded = total([t.wins(_rounded(r.runs)) for r, t in zip(even, ties, strict=True)])
    return UScore(
        scores=total(wins),
        by_dim={
            dim: total([row for result, row in zip(even, wins, strict=True) if result.dim == dim])
            for dim in sorted({result.dim for result in even if result.dim})
        },
        rounded=rounded,
        problems=even,
        left_out=sum(map(bool, counts)) - len(even),
        untimed=sum(tie.untimed for tie in ties),
    )


class _Ties:
    """Which of a problem's runs reached the target, and what orders runs of equal results."""

    def __init__(self, runs: ProblemRuns, traces: Traces | None) -> None:
        columns = [np.empty((3, 0))]
        for name in runs.places:
            if name in runs.samples:
                columns.append(_solving(runs, runs.samples[name], traces))
            columns.append(np.zeros((3, runs.failed.get(name, 0))))
        solved, hit, used = np.hstack(columns)
        self._solved = solved > 0
        self.untimed = bool(np.isnan(hit[self._solved]).any())
        # The organisers of CEC 2022 also part equal errors above the target, by evaluations used.
        by_use = _is_official(runs.info) and not np.isnan(used).any()
        self._cost = np.where(self._solved, 0.0 if self.untimed else hit, used if by_use else 0.0)

    def wins(self, runs: ProblemRuns) -> dict[str, float]:
        places = runs.places
        place = np.where(self._solved, -1.0, np.concatenate(list(places.values())))
        order = (place + 1) * (len(place) + 1) + rankdata(self._cost, method="dense")
        ranks = rankdata(-order).reshape(len(places), -1)
        count = ranks.shape[1]
        return dict(
            zip(places, (ranks.sum(axis=1) - count * (count + 1) / 2).tolist(), strict=True)
        )


def _is_official(info: ProblemInfo) -> bool:
    """Say whether the U-score is the score of the problem's own competition."""
    suite = suite_of(info)
    return suite is not None and suite.score == "u_score"


def _solving(runs: ProblemRuns, sample: Sample, traces: Traces | None) -> Floats:
    """Return three rows: whether each run reached the target, when, and the evaluations used."""
    solved, hit = run_errors(sample, runs.info) <= TARGET, sample.evaluations
    has_errors = runs.info.errors(sample.value) is not None  # and so have its traces
    if solved.any() and has_errors and traces is not None and traced(sample, traces):
        hit = np.fmin(hit, first_hits(sample, traces, runs.info, np.array([TARGET]))[:, 0])
    return np.array([solved, hit, sample.evaluations], dtype=float)


def _rounded(runs: ProblemRuns) -> ProblemRuns:
    samples = {
        name: replace(sample, loss=np.array([float(f"{x:.{DIGITS}g}") for x in sample.loss]))
        for name, sample in runs.samples.items()
    }
    return replace(runs, samples=samples)
