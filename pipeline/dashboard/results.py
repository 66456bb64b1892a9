"""The results of a study as its pages show them. Every number is the analysis's own."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pipeline.dashboard.chart import LineChart, line_chart
from pipeline.tracking.records.single_run import run_tag
from pipeline.tracking.stored_study import StoredStudy
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.summary import Summary
from stats.analysis.result import Analysis
from stats.analysis.samples import in_order
from stats.analysis.wording.names import paper_names
from stats.colours import look
from stats.dataset import natural
from stats.store.schema import OK
from stats.studies.reader import planned_algorithms

MOST_SEEDS = 200  # on a problem's page
_FEWEST_DIGITS, _MOST_DIGITS = 4, 10


class RankedAlgorithm(NamedTuple):
    """An algorithm's place by the mean rank of its runs, and its mean rank by mean result."""

    place: int
    label: str
    of_runs: float
    by_mean: float | None


class Ranking(NamedTuple):
    """The places, best first, over so many problems."""

    places: list[RankedAlgorithm]
    problems: int


def ranking_of(numbers: Mapping[str, Any], friedman: Mapping[str, Any]) -> Ranking | None:
    """The ranking from an analysis's `run_ranks`, `places` and `friedman`, if it has one."""
    of_runs, by_mean = numbers.get("run_ranks") or {}, friedman.get("mean_ranks", {})
    if len(of_runs) < 2 or "places" not in numbers:
        return None
    places = [
        RankedAlgorithm(place, label, of_runs[label], by_mean.get(label))
        for label, place in numbers["places"].items()
    ]
    return Ranking(places, friedman.get("problems", 0))


class CellResult(NamedTuple):
    """One algorithm on one problem.

    Attributes:
        planned, stored, infeasible, failed: Numbers of runs. Failed ones count as stored.
        leads: It ranks first, against rivals that all have their runs, and with a feasible one.
    """

    planned: int
    stored: int
    infeasible: int
    failed: int
    summary: Summary | None
    rank: float | None
    leads: bool


class RunResult(NamedTuple):
    """One run. `outcome` is "ok", "infeasible" or "failed", and only the first has a value."""

    tag: str
    outcome: str
    value: float | None


class ProblemRow(NamedTuple):
    """A problem with its cells by algorithm. `digits` are enough to tell the means apart."""

    label: str
    dim: int
    quantity: str
    digits: int
    cells: dict[str, CellResult]


class Results:
    """The planned cells of a study, with what is known of each.

    Attributes:
        algorithms: The labels, in the report's order.
        names: The report's name for each label.
        problems: The rows by label and dimension, in natural order within each dimension.
    """

    def __init__(self, study: StoredStudy, analysis: Analysis | None) -> None:
        self.colours = study.colours
        self.dashes = {label: look(label).dash for label in self.colours}
        self.names = paper_names(planned_algorithms(study.manifest))
        self.algorithms = in_order(self.names)
        self._runs = analysis.dataset.runs if analysis else None
        self._analysed = {(p.problem, p.dim): p for p in analysis.problems} if analysis else {}
        self._index, self._lines = study.index, study.index.groupby("key", observed=True).indices
        self._entries: dict[tuple[str, int], dict[str, Any]] = defaultdict(dict)
        for entry in study.manifest["cells"]:
            self._entries[entry["problem"], entry["dim"]][entry["algorithm"]] = entry
        keys = sorted(self._entries, key=lambda key: (key[1], natural(key[0])))
        self.problems = {key: self._row(key) for key in keys}

    def chart(self, problem: ProblemRow) -> LineChart | None:
        """The median curves, if there are any."""
        result = self._analysed.get((problem.label, problem.dim))
        if not result:
            return None
        return line_chart({n: (c.evaluations, c.quartiles[1]) for n, c in result.curves.items()})

    def runs(self, problem: ProblemRow) -> dict[int, dict[str, RunResult]]:
        """The stored runs by seed and algorithm, in the order of the seeds."""
        values: dict[tuple[str, str], float] = {}
        if (runs := self._runs) is not None:
            own = runs[(runs["problem"] == problem.label) & (runs["dim"] == problem.dim)]
            values = own.set_index(["algorithm", "run"])["value"].to_dict()
        found: dict[int, dict[str, RunResult]] = defaultdict(dict)
        for algorithm, entry in self._entries[problem.label, problem.dim].items():
            for line in self._stored(entry).itertuples():
                run = RunResult(run_tag(line.key, line.seed), "ok", None)
                if line.status != OK:
                    run = run._replace(outcome="failed")
                elif line.infeasible:
                    run = run._replace(outcome="infeasible")
                else:
                    run = run._replace(value=values.get((algorithm, str(line.seed))))
                found[line.seed][algorithm] = run
        return dict(sorted(found.items()))

    def _stored(self, entry: Mapping[str, Any]) -> Any:
        """A cell's lines of the index."""
        lines = self._index.iloc[self._lines.get(entry["key"], [])]
        return lines[lines["seed"].isin(entry["seeds"])]

    def _row(self, key: tuple[str, int]) -> ProblemRow:
        result, cells = self._analysed.get(key), {}
        for algorithm, entry in self._entries[key].items():
            lines = self._stored(entry)
            cells[algorithm] = CellResult(
                planned=len(entry["seeds"]),
                stored=len(lines),
                infeasible=int(lines["infeasible"].sum()),
                failed=int((lines["status"] != OK).sum()),
                summary=result.summary.get(algorithm) if result else None,
                rank=result.ranks.get(algorithm) if result else None,
                leads=False,
            )
        if not result:
            return ProblemRow(*key, "", _FEWEST_DIGITS, cells)
        if len(cells) > 1 and all(cell.stored == cell.planned for cell in cells.values()):
            for algorithm, summary in result.summary.items():
                if summary.counted and result.ranks[algorithm] == min(result.ranks.values()):
                    cells[algorithm] = cells[algorithm]._replace(leads=True)
        digits = _digits(summary.mean for summary in result.summary.values())
        return ProblemRow(*key, _quantity(result), digits, cells)


def number(value: float | None, digits: int = _FEWEST_DIGITS) -> str:
    if value is None or math.isnan(value):
        return "–"
    return f"{value + 0:.{digits}g}".replace("inf", "∞")


def _digits(means: Iterable[float | None]) -> int:
    distinct = {mean for mean in means if mean is not None}
    for digits in range(_FEWEST_DIGITS, _MOST_DIGITS):
        if len({number(mean, digits) for mean in distinct}) == len(distinct):
            return digits
    return _MOST_DIGITS


def _quantity(result: ProblemResult) -> str:
    words = ["error" if result.measure == "error" else "objective"]
    if result.unit:
        words.append(f"in {result.unit}")
    if result.maximize:
        words.append("(higher is better)")
    return " ".join(words)
