"""Welch's t test against rivals of which only a printed mean and deviation are known."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
import pandas as pd

from optcore.wording import listed
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.p_values import holm
from stats.analysis.papers.prediction_intervals import spread
from stats.analysis.per_problem.printed_leads import Moments, welch_t
from stats.dataset import Dataset, ProblemInfo, natural


@dataclass(frozen=True)
class WelchTest:
    """Welch's t test of two algorithms on one problem, of which `b` at least is printed.

    `difference` is the mean of `a` less that of `b`. The p value is two-sided. Holm's adjustment is
    over this problem's tests of `a` if that has runs, and else over its pairs of printed means.
    There is no winner if the difference is within the rounding of the printed means.
    """

    problem: str
    dim: int | None
    a: str
    b: str
    difference: float
    t: float
    df: float
    p: float
    p_adjusted: float
    winner: str | None


@dataclass(frozen=True)
class PrintedRivals:
    """The tests against the algorithms of which only printed figures are known.

    `untested` says, for each printed algorithm that went untested somewhere, what lacks.
    `from_papers` are those that a user gave, whose budgets and problems could not be checked.
    """

    algorithms: list[str]
    tests: list[WelchTest]
    untested: dict[str, str]
    from_papers: list[str] = field(metadata=NOT_IN_JSON)

    def tally(self, control: str) -> dict[str, tuple[int, int, int]]:
        """Return on how many problems the control is better than each rival, level, and worse."""
        outcomes: dict[str, Counter[str | None]] = {}
        for test in (test for test in self.tests if control in (test.a, test.b)):
            rival = test.b if test.a == control else test.a
            outcomes.setdefault(rival, Counter())[test.winner] += 1
        return {rival: (won[control], won[None], won[rival]) for rival, won in outcomes.items()}

    def findings(self, control: str, names: Mapping[str, str]) -> list[str]:
        if not (tally := self.tally(control)):
            return []
        strongest = sorted(tally, key=lambda rival: tally[rival][0] - tally[rival][2])
        scores = (f"{names[rival]} {'/'.join(map(str, tally[rival]))}" for rival in strongest)
        return [
            f"By Welch's t test on printed means, {names[control]} is better/level/worse on this "
            f"many problems: against {listed(scores, 6)}."
        ]

    def caveats(self, names: Mapping[str, str]) -> list[str]:
        def named(labels: list[str]) -> str:
            return listed((names.get(label, label) for label in labels), 6)

        caveats = []
        if self.from_papers:
            caveats.append(
                f"The results of {named(self.from_papers)} are printed means, not runs. They are "
                "taken as printed, and nothing shows that their budgets and problems were the same."
            )
        for lack, advice in (("deviation", ""), ("count of runs", " State it with --runs.")):
            if lacking := [name for name, what in self.untested.items() if what == lack]:
                caveats.append(
                    f"Means of {named(lacking)} that have no {lack} were not tested on single "
                    f"problems.{advice}"
                )
        return caveats


def printed_rivals(dataset: Dataset, alpha: float) -> PrintedRivals | None:
    """Test each pair of algorithms with a printed side, or return None if nothing is printed."""
    printed = dataset.runs[dataset.runs["printed"]]
    if printed.empty:
        return None
    untested = dict.fromkeys(printed["algorithm"][~(printed["printed_runs"] > 1)], "count of runs")
    from_papers = printed[printed["printed_feasible"].isna()]
    lacking = from_papers["algorithm"][from_papers["printed_std"].isna()]
    untested |= dict.fromkeys(lacking, "deviation")
    problems = sorted(dataset.by_problem(), key=lambda p: (natural(p[0].label), p[0].dim or 0))
    return PrintedRivals(
        sorted(set(printed["algorithm"]), key=natural),
        [test for info, runs in problems for test in _tests(info, runs, alpha)],
        dict(sorted(untested.items(), key=lambda item: natural(item[0]))),
        sorted(set(from_papers["algorithm"]), key=natural),
    )


def _tests(info: ProblemInfo, runs: pd.DataFrame, alpha: float) -> list[WelchTest]:
    if not runs["printed"].any():
        return []
    moments = _moments(runs)
    printed = set(runs["algorithm"][runs["printed"]])
    names = sorted(moments, key=lambda name: (name in printed, natural(name)))
    families: dict[str, list[WelchTest]] = {}
    for a, b in combinations(names, 2):
        if b in printed:
            family = "" if a in printed else a
            families.setdefault(family, []).append(_welch(info, a, b, moments[a], moments[b]))
    return [
        replace(test, p_adjusted=p, winner=test.winner if p < alpha else None)
        for tests in families.values()
        for test, p in zip(tests, holm([test.p for test in tests]), strict=True)
    ]


def _moments(runs: pd.DataFrame) -> dict[str, Moments]:
    """Return what the test needs of each algorithm. A mean that leaves runs out would mislead."""
    value, printed = runs["value"].to_numpy(), runs["printed"].to_numpy()
    status, feasible = runs["status"].to_numpy(), runs["feasible"].to_numpy()
    facts = runs[["printed_std", "printed_runs", "printed_step", "printed_feasible"]].to_numpy()
    moments = {}
    for name, every in runs.groupby("algorithm").indices.items():
        rows = every[status[every] != "missing"]
        if not len(rows) or not (np.isfinite(value[rows]).all() and feasible[rows].all()):
            continue
        if printed[rows[0]]:
            std, count, step, feasible_count = facts[rows[0]].tolist()
            if feasible_count < count:
                continue
            own = Moments(float(value[rows[0]]), std, count, np.nan_to_num(step) / 2)
        else:
            scale = np.abs(value[rows]).max() or 1.0
            std = spread(value[rows]) if len(rows) > 1 else math.nan
            own = Moments(float(scale * (value[rows] / scale).mean()), std, len(rows))
        if own.testable:
            moments[str(name)] = own
    return moments


def _welch(info: ProblemInfo, a: str, b: str, first: Moments, second: Moments) -> WelchTest:
    difference = first.mean - second.mean
    t, df, p = welch_t(first, second)
    better = a if (difference > 0) == info.maximize else b
    winner = None if first.within_digits_of(second) else better
    return WelchTest(info.label, info.dim, a, b, difference, t, df, p, p, winner)
