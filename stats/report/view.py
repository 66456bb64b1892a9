"""How an Analysis is presented: the order of names, their styles, and the digits of results."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Literal

from optcore.wording import listed
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.result import Analysis
from stats.behaviour_keys import ReplayedRuns
from stats.report.figures.styles import algorithm_styles
from stats.report.table import Mark, TableCell, number

_INFEASIBLE = Mark("†", "leaves out infeasible runs")
_INFINITE = Mark("‡", "leaves out runs with an infinite value")
_LOST = Mark("§", "leaves out failed or missing runs")
_PRINTED = Mark("¶", "printed in a paper, not computed from runs")
BEYOND_OPTIMUM = Mark("!", "includes a result clearly better than the known optimum")
FEASIBLE_FIRST = "Algorithms that have a feasible run are placed before those that have none."

Statistic = Literal["best", "worst", "median", "mean", "std"]


class View:
    """An analysis as the report presents it.

    `algorithms` and `problems` are in the user's order, which tables and figures follow. The
    names are the analysis's. `colours` take the place of those that the algorithms have.
    `replayed` has the runs whose behaviour is to be shown.
    """

    def __init__(
        self,
        analysis: Analysis,
        colours: Mapping[str, str] | None = None,
        replayed: ReplayedRuns | None = None,
    ) -> None:
        self.analysis, self.replayed = analysis, replayed
        dataset = analysis.dataset
        self.algorithms = [a.label for a in dataset.algorithms if a.label in analysis.algorithms]
        results = {result.info.key: result for result in analysis.problems}
        self.problems = [results[info.key] for info in dataset.problems if info.key in results]
        self.names = {label: analysis.names[label] for label in analysis.algorithms}
        chosen = {info.label: info.colour for info in dataset.algorithms} | dict(colours or {})
        self.styles = algorithm_styles(self.names, chosen)
        self._numbers = {result.info.key: n for n, result in enumerate(self.problems, start=1)}
        self._formats = {result.info.key: _format(result) for result in self.problems}

    @cached_property
    def repeated(self) -> bool:
        """Whether any algorithm has more than one run on any problem."""
        return any("one_run" not in result.flags for result in self.problems)

    @cached_property
    def spreads(self) -> bool:
        """Whether any standard deviation is known, from runs or from a paper."""
        summaries = (s for result in self.problems for s in result.summary.values())
        return self.repeated or any(summary.std is not None for summary in summaries)

    @cached_property
    def key_header(self) -> list[str]:
        """The columns that identify a problem."""
        dims = any(result.dim is not None for result in self.problems)
        return ["Problem", "D"] if dims else ["Problem"]

    def key(self, result: ProblemResult) -> list[TableCell | str]:
        cells: list[TableCell | str] = [result.problem, number(result.dim, "d")]
        return cells[: len(self.key_header)]

    def anchor(self, result: ProblemResult) -> str:
        """Return the id of a problem's panel on the page."""
        return f"problem-{self._numbers[result.info.key]}"

    def on(self, result: ProblemResult) -> list[str]:
        """Return the algorithms that have results on a problem."""
        return [name for name in self.algorithms if name in result.summary]

    def listed(self, algorithms: Iterable[str], most: int | None = None) -> str:
        """Return the algorithms' names for a sentence."""
        return listed((self.names[label] for label in algorithms), most)

    def value(self, result: ProblemResult, value: float | None) -> TableCell:
        """Return a number on the problem's scale, with the digits that its results need."""
        return number(value, "g" if value == 0 else self._formats[result.info.key])

    def statistic(self, result: ProblemResult, algorithm: str, name: Statistic) -> TableCell:
        """Return a summary statistic, marked if it does not tell the whole story."""
        summary = result.summary.get(algorithm)
        if summary is None:
            return absent(result, algorithm) if name == "mean" else number(None)
        value = getattr(summary, name)
        cell = self.value(result, value)
        if name == "std" and value:
            cell = number(value, ".2e")
        if name == "mean" and not summary.feasible:
            return TableCell("infeasible", "infeasible")
        marks = {
            _INFEASIBLE: summary.feasible < summary.runs,
            _INFINITE: summary.counted < summary.feasible,
            _LOST: algorithm in result.runs.failed or algorithm in result.runs.missing,
            _PRINTED: bool(result.runs.samples[algorithm].printed) and value is not None,
            BEYOND_OPTIMUM: summary.beyond_optimum > 0 and name in ("best", "mean"),
        }
        leads = result.ranks[algorithm] == min(result.ranks.values()) and len(result.ranks) > 1
        return cell._replace(
            marks=tuple(mark for mark, applies in marks.items() if applies),
            bold=name == "mean" and leads and value is not None,
        )


def absent(result: ProblemResult, algorithm: str) -> TableCell:
    """Return the cell of an algorithm with no finished run on a problem."""
    return TableCell("failed", "failed") if algorithm in result.ranks else number(None)


def quantity(result: ProblemResult) -> str:
    """Name what a problem's values are, as for an axis."""
    name = "Error" if result.measure == "error" else "Objective"
    details = [result.unit] if result.unit else []
    if result.maximize:
        details.append("higher is better")
    return name + (f" ({', '.join(details)})" if details else "")


def _format(result: ProblemResult) -> str:
    """Start from the customary digits, and add more until the means can be told apart."""
    means = sorted({s.mean for s in result.summary.values() if s.mean is not None})
    means = means[::-1] if result.maximize else means
    digits, kind = (2, "e") if result.measure == "error" else (7, "g")
    if len(means) > 1:
        for rival, most in (means[1], digits + 3), (means[-1], 17):
            while digits < most and f"{means[0]:.{digits}{kind}}" == f"{rival:.{digits}{kind}}":
                digits += 1
    return f".{digits}{kind}"
