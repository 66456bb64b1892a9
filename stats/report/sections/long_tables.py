"""The per-problem numbers as long tables: too long for the page, so they are only exported."""

from collections.abc import Callable, Iterable, Iterator
from typing import get_args

from stats.analysis.per_problem.anova import Tukey
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.rank_tests import Dunn, RankSum
from stats.report.table import Mark, ReportTable, TableCell, count, number, p_value
from stats.report.view import Statistic, View

Row = list[TableCell | str]

_PARTIAL = Mark("*", "leaves out failed, infeasible or infinite runs")
_HOLM = "Holm's adjustment is over all pairs of one problem."


def summary_header(constrained: bool) -> list[str]:
    header = [
        "Place",
        "Rank of a run",
        "Rank by mean",
        "Runs",
        *(name.title() for name in get_args(Statistic)),
    ]
    return [*header, "Feasible runs", "Least violation"] if constrained else header


def summary_row(view: View, result: ProblemResult, algorithm: str, constrained: bool) -> Row:
    summary = result.summary[algorithm]
    printed = result.runs.samples[algorithm].printed
    row: Row = [
        count(result.places[algorithm]),
        number(result.run_ranks[algorithm], ".2f"),
        number(result.ranks[algorithm], "g"),
        count(printed.runs if printed else summary.runs),
    ]
    row += [view.statistic(result, algorithm, name) for name in get_args(Statistic)]
    feasibility = [count(summary.feasible), number(summary.least_violation, ".3g")]
    return [*row, *feasibility] if constrained else row


def long_tables(view: View) -> Iterator[ReportTable]:
    alpha = view.analysis.alpha

    def table(
        name: str,
        title: str,
        keys: list[str],
        header: list[str],
        rows: Callable[[ProblemResult], Iterable[Row]],
        note: str,
    ) -> ReportTable:
        keys = [*view.key_header, *keys]
        lines = [[*view.key(result), *row] for result in view.problems for row in rows(result)]
        return ReportTable(
            name, title, keys + header, lines, [note], view.problems, len(keys), shown=False
        )

    def verdict(pair: RankSum | Dunn) -> Row:
        return [p_value(pair.p), p_value(pair.p_adjusted, alpha), pair.winner or number(None)]

    constrained = any(result.constrained for result in view.problems)
    yield table(
        "summary",
        "Summary statistics",
        ["Algorithm"],
        summary_header(constrained),
        lambda r: ([name, *summary_row(view, r, name, constrained)] for name in view.on(r)),
        "The standard deviation divides by n - 1.",
    )
    if not view.repeated or not any(result.rank_sum for result in view.problems):
        return
    yield table(
        "rank_sum",
        "Wilcoxon rank-sum tests",
        ["A", "B"],
        ["A12", "p", "p (Holm)", "Winner"],
        lambda r: ([p.a, p.b, number(p.a12, ".3f"), *verdict(p)] for p in r.rank_sum),
        "Two-sided, with tie and continuity corrections. A12 is the chance that a run of A beats "
        f"a run of B. {_HOLM}",
    )
    yield table(
        "anova",
        "One-way ANOVA and Kruskal-Wallis tests",
        [],
        ["F", "df1", "df2", "p (ANOVA)", "p (normal)", "p (equal variances)", "H", "p (H)"],
        lambda result: [_omnibus(result, alpha)],
        "Normality of the residuals is tested by Shapiro-Wilk, equal variances by Brown-Forsythe. "
        "H is tie-corrected. A test is undefined where the runs do not vary.",
    )
    yield table(
        "tukey",
        "Tukey-Kramer comparisons",
        ["A", "B"],
        ["Mean A - mean B", "From", "To", "p", "Winner"],
        lambda result: (_tukey(pair, alpha) for pair in result.tukey),
        f"Simultaneous {100 * (1 - alpha):g}% intervals.",
    )
    yield table(
        "welch",
        "Welch's ANOVA",
        [],
        ["F", "df1", "df2", "p", "Fits better than the pooled test"],
        lambda result: [_welch(result, alpha)],
        "It does not assume equal variances, and is undefined if some algorithm's runs do not "
        "vary.",
    )
    yield table(
        "games_howell",
        "Games-Howell comparisons",
        ["A", "B"],
        ["Mean A - mean B", "From", "To", "p", "Winner"],
        lambda result: (_tukey(pair, alpha) for pair in result.games_howell),
        f"Simultaneous {100 * (1 - alpha):g}% intervals that do not assume equal variances.",
    )
    if any(result.dunn for result in view.problems):
        yield table(
            "dunn",
            "Dunn's tests",
            ["A", "B"],
            ["p", "p (Holm)", "Winner"],
            lambda result: ([pair.a, pair.b, *verdict(pair)] for pair in result.dunn),
            f"Two-sided, with tie correction. {_HOLM}",
        )


def _omnibus(result: ProblemResult, alpha: float) -> Row:
    anova, kruskal = result.anova, result.kruskal
    marks = () if all(pair.all_runs for pair in result.tukey) else (_PARTIAL,)
    return [
        number(anova.F)._replace(marks=marks),
        count(anova.df_between),
        count(anova.df_within),
        p_value(anova.p, alpha),
        p_value(anova.normality_p),
        p_value(anova.equal_variance_p),
        number(kruskal.H),
        p_value(kruskal.p, alpha),
    ]


def _welch(result: ProblemResult, alpha: float) -> Row:
    welch, (between, within) = result.welch, result.welch.df or (None, None)
    marks = () if all(pair.all_runs for pair in result.games_howell) else (_PARTIAL,)
    return [
        number(welch.F)._replace(marks=marks),
        count(between),
        number(within, ".1f"),
        p_value(welch.p, alpha),
        "yes" if result.unequal_variances else "no",
    ]


def _tukey(pair: Tukey, alpha: float) -> Row:
    difference = number(pair.difference)._replace(marks=() if pair.all_runs else (_PARTIAL,))
    bounds = number(pair.low), number(pair.high)
    return [
        pair.a,
        pair.b,
        difference,
        *bounds,
        p_value(pair.p, alpha),
        pair.winner or number(None),
    ]
