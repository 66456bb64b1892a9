"""The ranking across problems, and the tests on the mean ranks."""

from collections.abc import Iterator, Sequence
from functools import partial

from optcore.wording import counted
from stats.analysis.across_problems.friedman import Friedman, RankGap
from stats.analysis.across_problems.verdict import Decision
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.content import Block, Chart, Fold, Section
from stats.report.figures import ranks
from stats.report.table import ReportTable, TableCell, count, number, p_value
from stats.report.view import FEASIBLE_FIRST, View


def ranking(view: View) -> Section | None:
    decision, friedman = view.analysis.decision, view.analysis.friedman
    if len(view.algorithms) < 2 or not decision.ranks:
        return None
    blocks = [by_mean_result(view, friedman, decision.common)]
    hint = "as papers rank"
    if friedman.statistic is not None:
        blocks += _tests(view, friedman, decision.common)
        hint += "; Friedman, Nemenyi, Holm, bootstrap"
    by_mean = Fold("Ranking by mean result", blocks, hint)
    return Section("Ranking", [*by_runs(view, decision, friedman), by_mean])


def by_runs(
    view: View, decision: Decision, friedman: Friedman, subset: str = ""
) -> Iterator[Block]:
    """Yield the diagram and the ranking that follow the deciding test, overall or of a subset."""
    problems = decision.common
    if len(problems) > 1:
        diagram = ranks.rank_diagram(decision, view.styles)
        yield Chart(
            f"critical_difference {subset}",
            f"Mean rank of a run: {_scope(subset, len(problems))}",
            diagram_caption(decision, diagram),
            lambda: diagram,
            problems,
        )
    yield ranking_table(decision, friedman, subset)


def ranking_table(decision: Decision, friedman: Friedman, subset: str = "") -> ReportTable:
    """Return the ranking on the deciding basis, with the verdicts counted."""
    problems = decision.common
    scope = _scope(subset, len(problems))
    tallies = {
        "Beats": decision.beaten_by,
        "Level with": decision.level_with,
        "Loses to": decision.better_than,
    }
    tallies = {} if decision.too_few or decision.only_against else tallies
    return ReportTable(
        f"ranking_by_runs {subset}",
        f"Ranking: {scope}",
        [
            "Algorithm",
            "Place",
            "Mean rank of a run",
            *tallies,
            "Mean rank by mean result",
        ],
        [
            [
                name,
                count(place),
                number(decision.ranks[name], ".2f")._replace(bold=place == 1),
                *(count(len(rivals(name))) for rivals in tallies.values()),
                number(friedman.mean_ranks[name], ".2f"),
            ]
            for name, place in decision.places.items()
        ],
        [
            "The mean rank of a run is the rank that it can expect among one run of each "
            "algorithm, averaged over the problems."
            + (" The counts are of other algorithms, by the deciding test." if tallies else "")
            + (f" {FEASIBLE_FIRST}" if decision.order != list(decision.ranks) else "")
        ],
        problems,
    )


def by_mean_result(
    view: View, friedman: Friedman, problems: Sequence[ProblemResult], subset: str = ""
) -> Block:
    scope = _scope(subset, friedman.problems)
    best = [min(result.standings[name] for name in friedman.mean_ranks) for result in problems]
    means = [mean for _, mean in friedman.ranking()]
    rows = []
    for name, mean in friedman.ranking():
        firsts = sum(r.standings[name] == top for r, top in zip(problems, best, strict=True))
        interval = friedman.intervals.get(name, (None, None))
        row: list[TableCell | str] = [name, count(means.index(mean) + 1)]
        row += [number(mean, ".3f")._replace(bold=mean == means[0])]
        rows.append([*row, *(number(end, ".2f") for end in interval), count(firsts)])
    level = f"{100 * (1 - view.analysis.alpha):g}%"
    return ReportTable(
        f"ranking {subset}",
        f"Ranking by mean result: {scope}",
        ["Algorithm", "Place", "Mean rank", f"{level} from", "to", "Best or tied on"],
        rows,
        [
            "On each problem the algorithms are ranked by mean result, after the shares of runs "
            "that finished and are feasible. The interval is a percentile bootstrap over problems."
        ],
        problems,
    )


def _tests(view: View, friedman: Friedman, problems: Sequence[ProblemResult]) -> Iterator[Block]:
    alpha, f_test = view.analysis.alpha, friedman.iman_davenport
    df = str(len(friedman.mean_ranks) - 1)
    corrected = friedman.statistic_tie_corrected
    tests = [
        ("Friedman chi-squared, no tie correction", friedman.statistic, df, friedman.p),
        ("Friedman chi-squared, tie-corrected", corrected, df, friedman.p_tie_corrected),
        ("Iman-Davenport F", f_test.F, ", ".join(map(str, f_test.df or ())), f_test.p),
    ]
    notes = ["Iman and Davenport's F is derived from the uncorrected statistic."]
    if corrected is None:
        notes.append("All algorithms tie on every problem, so the tie correction is undefined.")
    if f_test.F is None:
        notes.append(
            "Every problem gives the same order, so F is infinite; its p is the exact chance of "
            "such agreement."
        )
    yield ReportTable(
        "friedman",
        "Do the mean ranks by mean result differ?",
        ["Test", "Statistic", "Degrees of freedom", "p"],
        [[name, number(value, ".3f"), df, p_value(p, alpha)] for name, value, df, p in tests],
        notes,
        problems,
    )

    def columns(gap: RankGap) -> list[TableCell]:
        return [number(gap.z, ".3f"), p_value(gap.p), p_value(gap.p_holm, alpha)]

    sign = "A positive z means that the control ranks better."
    chosen = (
        "No control was named, so the best by mean result stands in; having been picked from these "
        "results, it makes the p values optimistic."
    )
    yield ReportTable(
        "control",
        f"Mean ranks by mean result against the control, {view.names[str(friedman.control)]}",
        ["Algorithm", "z", "p", "p (Holm)"],
        [[gap.b, *columns(gap)] for gap in sorted(friedman.against_control, key=lambda g: -g.z)],
        [sign] if view.analysis.control else [sign, chosen],
        problems,
    )
    yield ReportTable(
        "nemenyi",
        "Mean ranks by mean result, all pairs",
        ["A", "B", "z", "p", "p (Holm)", "p (Nemenyi)"],
        [[gap.a, gap.b, *columns(gap), p_value(gap.p_nemenyi, alpha)] for gap in friedman.pairs],
        [
            "A positive z means that A ranks better. Nemenyi's critical difference is "
            f"{friedman.critical_difference:.3f}. These tests depend on which other algorithms "
            "take part, and do not decide."
        ],
        problems,
        keys=2,
    )
    yield Chart(
        "mean_ranks",
        "Mean ranks by mean result, with bootstrap intervals",
        f"{100 * (1 - alpha):g}% percentile intervals from resampling the problems.",
        partial(ranks.mean_ranks, friedman=friedman, styles=view.styles),
        problems,
    )


def _scope(subset: str, problems: int) -> str:
    size = counted(problems, "problem")
    return f"{subset}, {size}" if subset else size


def diagram_caption(decision: Decision, diagram: ranks.RankDiagram) -> str:
    caption = (
        "Lower ranks are better. The dots of a bar mark algorithms that the deciding test cannot "
        f"tell apart (α = {decision.family.alpha:g}, Holm-adjusted over all pairs)."
    )
    if any(bar[-1] - bar[0] >= len(bar) for bar in diagram.bars):
        caption += " Where a bar is dotted, it passes algorithms that it does not include."
    if diagram.undrawn:
        caption += f" {diagram.undrawn} more such pairs are only in the tables."
    if decision.too_few:
        caption += " With so few problems it cannot tell any apart."
    return caption
