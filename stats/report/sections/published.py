"""A paper's printed figures beside ours."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import cast, get_args

from stats.analysis.papers.reproduction import (
    CLOSE_RATIO,
    LEAST_RUNS,
    LEAST_RUNS_FOR_MEAN,
    VERDICTS,
    Rerun,
)
from stats.analysis.per_problem.comparison import ProblemResult
from stats.printed_figures import ASSUMED_RUNS, PrintedFigure
from stats.report.content import Block, Fold, Section, Text
from stats.report.sections.designs import BEATS_BEST_KNOWN, beats_best_known
from stats.report.table import ReportTable, TableCell, count, number
from stats.report.view import Statistic, View

_SHADES = dict(zip(VERDICTS, (0.7, 0.3, -0.7, 0.0, 0.0), strict=True))
_COLUMNS = [
    "Problem",
    "Algorithm",
    "Statistic",
    "Printed",
    "Ours",
    "Low",
    "High",
    "Runs",
    "Verdict",
]
_OPEN_ROWS = 40
_RESULTS = get_args(Statistic)
_CONVENTIONS = {
    "last_improvement": "The last improvement is that of the best run, and a later one counts as "
    "better. Its interval is for a single run.",
    "evaluations_to_target": "Evaluations to target are the median over the runs that reached it. "
    "Their interval is for a single run.",
    "rank_sum": "A rank sum is that of the paper's own algorithm against the one named, and lower "
    "is better. It is judged by the outcome of the unadjusted test, not by an interval.",
}


def published(view: View) -> Section | None:
    result = view.analysis.published
    if result is None:
        return None
    rule = (
        f"Low to high is the {100 * (1 - view.analysis.alpha):g}% interval for what a study with "
        "the paper's number of runs would print if it ran our code. A figure inside it, give or "
        "take its rounding, is reproduced; otherwise ours is better or worse. An interval that "
        "reaches the optimum or spans the budget shows nothing, so a figure inside it is "
        "inconclusive unless ours has the same digits or an error within a factor of "
        f"{CLOSE_RATIO}. So is a figure outside it that a skewed distribution of the runs would "
        "explain."
    )
    method = (
        "Means have Student's interval with a pooled variance, standard deviations an F interval "
        "adjusted for kurtosis, and best, worst and median an interval from order statistics with "
        f"exponential tails. A mean needs {LEAST_RUNS_FOR_MEAN} runs or a printed standard "
        f"deviation, and the others {LEAST_RUNS} runs. The "
        "intervals are not adjusted for their number, and few runs make them wide: reproduced "
        "means that these runs do not contradict the figure."
    )
    tables: dict[str, list[Rerun]] = {}
    for figure in result.figures:
        tables.setdefault(figure.table, []).append(figure)
    quoted: dict[str, list[PrintedFigure]] = {}
    for other in result.quoted:
        quoted.setdefault(other.table, []).append(other)
    counts = {name: Counter(f.verdict for f in figures) for name, figures in tables.items()}
    blocks: list[Block] = [
        Text(f"{rule} {method}"),
        ReportTable(
            "published_verdicts",
            f"Verdicts on the figures of {result.paper}",
            ["Source", *(verdict.capitalize() for verdict in VERDICTS)],
            [[name, *(count(tally[v]) for v in VERDICTS)] for name, tally in counts.items()],
        ),
    ]
    blocks = blocks if tables else []
    for index, name in enumerate(tables | quoted, start=1):
        figures, title, own = tables.get(name, []), f"{result.paper}, {name}", []
        if figures:
            own.append(_table(f"published_{index}", title, figures, rule))
        if name in quoted:
            own.append(_columns(view, f"published_{index}_columns", title, figures, quoted[name]))
        labels = {figure.problem for figure in figures} | {q.problem for q in quoted.get(name, [])}
        problems = [r for r in view.analysis.problems if r.problem in labels]
        own = [replace(table, problems=problems) for table in own]
        if problems and not figures:
            blocks.append(Fold(name, own, "beside this study's results", open=True))
        elif not any(figure.runs for figure in figures):
            blocks.append(Fold(name, own, "not run"))
        else:
            tally = ", ".join(f"{counts[name][v]} {v}" for v in VERDICTS if counts[name][v])
            blocks.append(Fold(name, own, tally, open=len(figures) <= _OPEN_ROWS))
    return Section("Against the paper", blocks)


def _columns(
    view: View, name: str, title: str, figures: Sequence[Rerun], quoted: Sequence[PrintedFigure]
) -> ReportTable:
    """Set the algorithms that the study does not run beside the others, printed and ours."""
    rows: dict[str, dict[tuple[str, str], dict[str, TableCell]]] = {q.problem: {} for q in quoted}
    statistics = list(dict.fromkeys(other.statistic for other in quoted))
    for figure in (f for f in figures if f.problem in rows and f.statistic in statistics):
        cells = {"printed": TableCell(float(figure.printed), figure.printed)}
        if figure.ours is not None:
            cells["ours"] = number(figure.ours, like_printed(figure.printed))
        for source, cell in cells.items():
            rows[figure.problem].setdefault((figure.algorithm, source), {})[figure.statistic] = cell
    notes = [note for other in quoted for note in (other.objection, *other.remarks) if note]
    for other in quoted:
        cell = TableCell(float(other.text), other.text)
        results = [r for r in view.problems if r.problem == other.problem]
        results = [r for r in results if other.dim in (None, r.dim)]
        if len(results) == 1 and other.statistic in _RESULTS:
            for algorithm, ours in _ours(view, results[0], other).items():
                own = rows[other.problem].setdefault((algorithm, "ours"), {})
                own.setdefault(other.statistic, ours)
            if other.statistic != "std" and beats_best_known(results[0], other.text, other.errors):
                cell = cell._replace(marks=(BEATS_BEST_KNOWN,))
                notes.append(
                    f"The best known value on {other.problem} is {results[0].optimum:.10g}."
                )
        row = rows[other.problem].setdefault((other.algorithm, "printed only"), {})
        row[other.statistic] = cell
    return ReportTable(
        name,
        f"{title}, with the algorithms that were not run",
        ["Problem", "Algorithm", "Source", *(s.replace("_", " ").capitalize() for s in statistics)],
        [
            [problem, *key, *(row.get(statistic, number(None)) for statistic in statistics)]
            for problem, own in rows.items()
            for key, row in sorted(own.items(), key=lambda entry: entry[0][1] == "printed only")
        ],
        list(dict.fromkeys(notes)),
        keys=3,
    )


def _ours(view: View, result: ProblemResult, like: PrintedFigure) -> dict[str, TableCell]:
    """Return each algorithm's value of a printed statistic, as an error or objective as that is."""
    converts = like.errors != (result.measure == "error") and like.statistic != "std"
    if converts and result.optimum is None:
        return {}
    cells = {}
    for algorithm in view.on(result):
        cell = view.statistic(result, algorithm, cast(Statistic, like.statistic))
        if cell.numeric and cell.value is not None:
            value = float(cell.value)
            if converts:
                optimum = result.optimum or 0.0
                value = float(result.info.errors(value) or 0) if like.errors else optimum + value
            cell = number(value, like_printed(like.text))._replace(marks=cell.marks)
        cells[algorithm] = cell
    return cells


def _table(name: str, title: str, figures: Sequence[Rerun], rule: str) -> ReportTable:
    notes: dict[str, int] = {}
    rows: list[list[TableCell | str]] = []
    for figure in figures:
        own = [note for note in (figure.reason, *figure.remarks) if note]
        marks = [str(notes.setdefault(note, len(notes) + 1)) for note in own]
        counted = figure.statistic in _CONVENTIONS
        rows.append(
            [
                figure.problem,
                figure.algorithm,
                figure.statistic.replace("_", " "),
                TableCell(float(figure.printed), figure.printed),
                *(
                    count(value) if counted else number(value, like_printed(figure.printed))
                    for value in (figure.ours, figure.low, figure.high)
                ),
                count(figure.runs),
                TableCell(figure.verdict, figure.verdict, shade=_SHADES[figure.verdict]),
                TableCell(" ".join(own), ", ".join(f"({mark})" for mark in marks)),
            ]
        )
    runs = figures[0].printed_runs
    general = [
        rule,
        f"The paper made {runs} runs."
        if runs
        else f"The paper does not say how many runs it made; {ASSUMED_RUNS} are assumed.",
        *(text for key, text in _CONVENTIONS.items() if any(f.statistic == key for f in figures)),
    ]
    numbered = [f"({mark}) {note}" for note, mark in notes.items()]
    return ReportTable(name, title, [*_COLUMNS, "Notes"], rows, [*numbered, *general], keys=3)


def like_printed(printed: str) -> str:
    """Show our figure in the notation of the printed one, with a digit more."""
    mantissa, _, exponent = printed.lower().partition("e")
    digits = max(len(mantissa.lstrip("+-0.").replace(".", "")), 3)
    return f".{digits}e" if exponent else f".{digits + 1}g"
