"""What an exhibit is made from: its results, read and analysed once, under the paper's names."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from optcore.settings import as_list
from optcore.wording import listed, span
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.result import Analysis
from stats.dataset import Dataset, natural
from stats.paper.exhibit import Exhibit
from stats.paper.study_code import StudyCode
from stats.report.figures.styles import Style
from stats.report.print_form import short_names, suite_title
from stats.report.table import TableCell, number
from stats.report.view import Statistic, View

_ERROR_DIGITS, _OBJECTIVE_DIGITS = 3, 6


class EvenView(View):
    """A view in which all results on a problem have one notation, and so many digits."""

    digits: int | None = None

    def value(self, result: ProblemResult, value: float | None) -> TableCell:
        if result.measure == "error":
            return number(value, f".{(self.digits or _ERROR_DIGITS) - 1}e")
        digits = self.digits or _OBJECTIVE_DIGITS
        sizes = [abs(summary.mean) for summary in result.summary.values() if summary.mean]
        low, high = (math.floor(math.log10(end(sizes, default=1))) for end in (min, max))
        if low < -3 or high >= digits or high - low > 3:
            return number(value, f".{digits - 1}e")
        return number(value, f".{digits - 1 - low}f")

    def statistic(self, result: ProblemResult, algorithm: str, name: Statistic) -> TableCell:
        cell = super().statistic(result, algorithm, name)
        if name == "std" and isinstance(cell.value, float):
            return cell._replace(text=f"{cell.value:.{(self.digits or _ERROR_DIGITS) - 1}e}")
        return cell


@dataclass
class Material:
    """An exhibit with its results.

    Attributes:
        dataset: Its runs, with the algorithms and problems in the order to show them.
        names: Each algorithm's name, by its label.
        other_names: The user's names of problems, variables and settings.
        analysed: Returns the analysis, which exhibits of the same results share.
        code: Runs the studies' problems and algorithms.
        measured: Returns what a function measures, or what it did for that key in the last build.
        replayed: Likewise, for replays.
        numbers: What its kind adds to numbers.tex, by the parts of a key after the exhibit's name.
    """

    exhibit: Exhibit
    dataset: Dataset
    names: Mapping[str, str]
    colours: Mapping[str, str]
    other_names: Mapping[str, str]
    analysed: Callable[[], Analysis]
    code: StudyCode
    measured: Callable[[Any, Callable[[], Any]], Any]
    replayed: Callable[[Any, Callable[[], Any]], Any]
    numbers: dict[tuple[str, ...], str] = field(default_factory=dict)

    @cached_property
    def view(self) -> View:
        analysis = self.analysed()
        ordered = replace(
            analysis.dataset, algorithms=self.dataset.algorithms, problems=self.dataset.problems
        )
        names = analysis.names | dict(self.names)
        view = EvenView(replace(analysis, names=names, dataset=ordered), self.colours)
        view.digits = self.exhibit.digits
        for label, name in view.names.items():
            if any(formula in name for formula in self.exhibit.area.formulas):  # never shortened
                view.styles[label] = view.styles[label]._replace(label=name)
        return view

    def styles(self, result: ProblemResult | None = None) -> dict[str, Style]:
        """Return the styles in the paper's order: all, or of those with runs on a problem."""
        view = self.view
        if result is None:
            return {label: view.styles[label] for label in view.algorithms}
        samples = result.runs.samples
        return {a: view.styles[a] for a in view.on(result) if not samples[a].printed}

    @cached_property
    def _problem_names(self) -> dict[str, str]:
        labels = list(dict.fromkeys(info.label for info in self.dataset.problems))
        return short_names(labels) | dict(self.other_names)

    def lacking(self, drawn: Sequence[ProblemResult], what: str) -> list[str]:
        """Return a note on the problems that a figure leaves out, if there are any."""
        keys = {result.info.key for result in drawn}
        names = [self.problem_name(r) for r in self.view.problems if r.info.key not in keys]
        return [f"There are no {what} on {listed(names, 6)}."] if names else []

    def problem_name(self, result: ProblemResult, with_dim: bool = True) -> str:
        """Return "F5", or "F5, D = 30" where the exhibit has it at several dimensions."""
        recurs = sum(info.label == result.problem for info in self.dataset.problems) > 1
        name = self._problem_names[result.problem]
        return f"{name}, D = {result.dim}" if recurs and with_dim else name

    @property
    def scope(self) -> str:
        """The suite and dimension that all its problems share, as " (CEC 2017, D = 30)"."""
        dims = {info.dim for info in self.dataset.problems}
        facts = [suite_title(info.label for info in self.dataset.problems)]
        facts += [f"D = {dim}" for dim in dims if dim and len(dims) == 1]
        return f" ({', '.join(filter(None, facts))})" if any(facts) else ""

    @property
    def runs(self) -> str:
        """The number of runs of an algorithm on a problem, as "30" or "25 to 51", if known."""
        samples = (s for result in self.view.problems for s in result.runs.samples.values())
        counts = [sample.made for sample in samples if not sample.printed]
        return span(counts) if counts else ""


def in_paper_order(dataset: Dataset, exhibit: Exhibit, order: Sequence[str]) -> Dataset:
    """Put first the algorithms that the paper lists, and follow the lists of the exhibit."""

    def place(label: str, labels: Sequence[str]) -> int:
        return labels.index(label) if label in labels else len(labels)

    first = [*order, *as_list(exhibit.reading.get("algorithms"))]
    algorithms = sorted(dataset.algorithms, key=lambda info: place(info.label, first))
    chosen = as_list(exhibit.reading.get("problems"))
    problems = list(dataset.problems)
    if all(re.fullmatch(r".*/f\d+", info.label) for info in problems):
        problems.sort(key=lambda info: natural(info.label))
    problems = sorted(
        problems,
        key=lambda p: min(place(p.label, chosen), place(p.label.partition("/")[0], chosen)),
    )
    return replace(dataset, algorithms=tuple(algorithms), problems=tuple(problems))
