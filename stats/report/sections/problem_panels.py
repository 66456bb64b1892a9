"""Each problem in detail: its summary, tests and figures."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.signs import Family
from stats.analysis.wording.p_text import p_clause
from stats.analysis.wording.special_cases import remarks
from stats.report.content import Block, Chart, Fold, Section, Text
from stats.report.figures import curves, distributions
from stats.report.figures.plot import Plot
from stats.report.sections.long_tables import long_tables, summary_header, summary_row
from stats.report.table import Mark, ReportTable, TableCell, number, p_value
from stats.report.view import FEASIBLE_FIRST, View, quantity

MOST_DETAILED = 200
"""Problems beyond this many appear in the tables and stats.json, but get no panel of figures."""

_MOST_IN_MATRIX = 30
_ROW_WINS = Mark("▲", "the row is significantly better")
_ROW_LOSES = Mark("▼", "the row is significantly worse")


def problem_panels(view: View) -> Section:
    detailed = [r for r in view.problems if "one_run" not in r.flags or r.curves]
    blocks: list[Block] = [
        Fold(
            result.title,
            list(_blocks(view, result)),
            _hint(view, result),
            open=index == 0,
            anchor=view.anchor(result),
        )
        for index, result in enumerate(detailed[:MOST_DETAILED])
    ]
    if len(detailed) > MOST_DETAILED:
        blocks.append(
            Text(f"Only the first {MOST_DETAILED} problems are drawn; the tables hold all.")
        )
    return Section("Problems", [*blocks, *long_tables(view)])


def _hint(view: View, result: ProblemResult) -> str:
    if "all_equal" in result.flags:
        return "all tie"
    if not any(summary.feasible for summary in result.summary.values()):
        return "no feasible run"
    return f"first: {view.listed(result.first, 3)}"


def _blocks(view: View, result: ProblemResult) -> Iterator[Block]:
    own = ["This problem has a caveat of its own in the conclusion."] if result.note else []
    if notes := [*own, *remarks(result, view.analysis.names)]:
        yield Text(" ".join(notes), warning=result.flags != ["anova_doubtful"] or len(notes) > 1)
    names = [name for name in result.places if name in result.summary]
    known = "best known" if result.measure == "best" else "the best known value is"
    yield ReportTable(
        None,
        quantity(result) + ("" if result.optimum is None else f"; {known} {result.optimum:.10g}"),
        ["Algorithm", *summary_header(result.constrained)],
        [[name, *summary_row(view, result, name, result.constrained)] for name in names],
        [
            *_omnibus(result),
            *([FEASIBLE_FIRST] if list(result.places) != list(result.run_ranks) else []),
        ],
    )
    yield from _charts(view, result)
    if result.rank_sum and len(names) <= _MOST_IN_MATRIX and "one_run" not in result.flags:
        family = view.analysis.family.among(result.tested)
        hint = "against the control" if family.control else "every pair"
        yield Fold("Rank-sum tests", [_rank_sum_matrix(result, family)], hint)


def _omnibus(result: ProblemResult) -> Iterator[str]:
    anova, welch, kruskal = result.anova, result.welch, result.kruskal
    tests = []
    if kruskal.p is not None:
        tests.append(f"Kruskal-Wallis H = {kruskal.H:.4g}, {p_clause(kruskal.p)}.")
    means = []
    if anova.p is not None:
        df = f"{anova.df_between}, {anova.df_within}"
        means.append(f"One-way ANOVA F({df}) = {anova.F:.4g}, {p_clause(anova.p)}.")
    if welch.p is not None and welch.df:
        df = f"{welch.df[0]}, {welch.df[1]:.1f}"
        means.append(f"Welch's ANOVA F({df}) = {welch.F:.4g}, {p_clause(welch.p)}.")
    tests += means[::-1] if result.unequal_variances else means
    checks = {"Normality (Shapiro-Wilk)": anova.normality_p}
    checks["Equal variances (Brown-Forsythe)"] = anova.equal_variance_p
    tests += [f"{name} {p_clause(p)}." for name, p in checks.items() if p is not None]
    if tests:
        yield " ".join(tests)


def _rank_sum_matrix(result: ProblemResult, family: Family) -> ReportTable:
    names, effects = list(result.places), {(test.a, test.b): test.a12 for test in result.rank_sum}
    cells: dict[tuple[str, str], TableCell] = {}
    for pair in result.signs:
        effect = effects[pair.a, pair.b]
        for row, column, a12 in (pair.a, pair.b, effect), (pair.b, pair.a, 1 - effect):
            marks = {row: (_ROW_WINS,), column: (_ROW_LOSES,), None: ()}[pair.winner]
            cell = p_value(pair.p)
            text = f"{cell.text} ({a12:.2f})"
            shade = 2 * a12 - 1 if pair.winner else 0.0
            cells[row, column] = cell._replace(text=text, marks=marks, shade=0.7 * shade)
    return ReportTable(
        None,
        "p (Vargha-Delaney A12)",
        ["Algorithm", *names],
        [
            [row, *(cells.get((row, column), number(None)) for column in names)]
            for row in names
            if family.control in (None, row)
        ],
        [
            f"The p values are {family.words}. "
            "A12 is the chance that a run of the row's algorithm beats a run of the column's."
        ],
    )


def _charts(view: View, result: ProblemResult) -> Iterator[Block]:
    measured = [name for name in view.on(result) if not result.runs.samples[name].printed]
    styles = {name: view.styles[name] for name in measured}
    label = quantity(result)

    def chart(kind: str, caption: str, draw: Callable[..., Plot]) -> Chart:
        draw = partial(draw, result=result, styles=styles)
        return Chart(f"{kind} {result.title}", result.title, caption, draw, [result], detail=True)

    def recorded(field: str) -> bool:
        return any(np.isfinite(getattr(curve, field)).any() for curve in result.curves.values())

    if any(np.isfinite(curve.quartiles[1]).any() for curve in result.curves.values()):
        caption = "Convergence: median best so far, with quartile bands; legend in order of place."
        caption += " The axis is fitted to where the curves differ, so they may enter from outside."
        if result.info.constrained:
            caption += " A line starts once more than half of the runs are feasible."
        if result.info.noisy:
            caption += " Values are noisy draws, shown as no better than the run's final result."
        if result.runs.failed:
            caption += " Failed runs are left out."
        yield chart("convergence", caption, partial(curves.convergence, label=label))
    elif result.curves:
        lack = "feasible" if "infeasible" in result.flags else "finite"
        yield Text(
            "There is no convergence figure: a median curve needs more than half of an "
            f"algorithm's runs to be {lack}, and no algorithm has that."
        )
    if "one_run" not in result.flags and any(result.summary[n].counted for n in measured):
        caption = "Final results: median, quartiles, and whiskers to 1.5 interquartile ranges."
        yield chart("box", caption, partial(distributions.boxes, label=label))
        caption = "Histograms of the final results, each scaled to its tallest bar."
        yield chart("histogram", caption, partial(distributions.histograms, label=label))
    if result.anova.F is not None:
        usable = [name for name in styles if result.summary[name].counted]
        control = view.analysis.control
        reference = control if control in usable else min(usable, key=result.places.__getitem__)
        kinds = ["Tukey-Kramer, which pools the variances", "Games-Howell, which keeps them apart"]
        first, second = kinds[::-1] if result.unequal_variances else kinds
        caption = (
            f"Simultaneous {100 * (1 - view.analysis.alpha):g}% intervals. Thick: {first} and fits "
            f"these runs. Thin: {second}. One that does not cross zero is a significant difference "
            f"of means from {view.names[reference]}."
        )
        yield chart("tukey", caption, partial(distributions.mean_intervals, reference=reference))
    if recorded("diversity"):
        caption = "Median over runs: RMS distance from the centroid over the box's diagonal."
        draw = partial(curves.population, field="diversity", label="Population diversity")
        yield chart("diversity", caption, draw)
    if recorded("mean_fitness"):
        as_error = result.measure == "error" and (
            result.optimum is not None or bool(result.info.protocol.get("instances"))
        )
        name = "Mean fitness minus the optimum" if as_error else "Mean fitness"
        caption = "The population's mean fitness, median over runs; it includes any penalty."
        draw = partial(curves.population, field="mean_fitness", label=name)
        yield chart("mean_fitness", caption, draw)
