"""The part of the results that a suite's competition would score, and how it departs from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optcore.suites.score import Score
from optcore.suites.suite import Suite
from optcore.wording import listed, span
from stats.analysis.numerics import Floats
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import Sample, in_order
from stats.dataset import ProblemInfo
from stats.suites import competes


@dataclass(frozen=True)
class Entrants:
    """The algorithms that have runs in a suite, and the problems on which all of them do."""

    suite: Suite
    algorithms: list[str]
    problems: list[ProblemResult]

    def made(self, result: ProblemResult, algorithm: str) -> int:
        """The number of runs, those that failed included."""
        finished = len(result.runs.samples.get(algorithm, ()))
        return finished + result.runs.failed.get(algorithm, 0)

    def errors(self, result: ProblemResult, algorithm: str) -> Floats:
        """The errors of the runs that finished, best first; inf for those that are infeasible."""
        sample = result.runs.samples.get(algorithm)
        return np.empty(0) if sample is None else run_errors(sample, result.info)

    def departures(self) -> str | None:
        """Say how the runs fall short of the official protocol, if they do."""
        if not (found := list(self._departures())):
            return None
        return f"These are not the official {self.suite.title} conditions: {listed(found)}."

    def _departures(self) -> Iterator[str]:
        suite = self.suite
        if len(self.problems) < suite.size:
            yield f"{len(self.problems)} of the {suite.size} problems"
        counts = {self.made(result, name) for result in self.problems for name in self.algorithms}
        if suite.has_competition and counts != {suite.runs}:
            runs = "1 run" if counts == {1} else f"{span(counts)} runs"
            yield f"{runs} in place of {suite.runs}"
        unofficial = {
            budget
            for result in self.problems
            if (official := suite.budget(result.dim or 0))
            for sample in result.runs.samples.values()
            for budget in np.unique(sample.budget[~np.isnan(sample.budget)]).tolist()
            if budget != official
        }
        if unofficial:
            yield f"a budget of {span(unofficial)} evaluations"


def entrants_of(problems: Sequence[ProblemResult], suite: Suite) -> Entrants | None:
    """Return who has runs on the suite's problems, or None if nothing can be scored.

    A score takes runs, and not their mean. A standard one also takes errors, and a suite's own
    also the runs that a table leaves blank.
    """
    needs_errors = not isinstance(suite.score, Score)
    entered = [
        (result, {*result.runs.places, *(() if needs_errors else result.runs.blank)})
        for result in problems
        if competes(result.info, suite) and (not needs_errors or _has_errors(result))
    ]
    algorithms = in_order(name for _, names in entered for name in names)
    shared = [result for result, names in entered if len(names) == len(algorithms)]
    return Entrants(suite, algorithms, shared) if algorithms and shared else None


def run_errors(sample: Sample, info: ProblemInfo) -> Floats:
    """Return each run's error: inf if it is infeasible, and NaN if no input tells."""
    errors = info.errors(sample.value)
    if errors is None:  # a table may state errors beside the results, but not the optimum
        errors = sample.error if info.measure == "best" else np.full(len(sample), np.nan)
    return np.where(sample.feasible, errors, np.inf)


def _has_errors(result: ProblemResult) -> bool:
    samples = result.runs.samples.values()
    return not any(np.isnan(run_errors(sample, result.info)).any() for sample in samples)
