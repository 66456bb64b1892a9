"""Every algorithm against every other: wins, ties and losses, and the tests across problems."""

from collections.abc import Mapping, Sequence

from optcore.wording import counted
from stats.analysis.across_problems.bayesian import ROPE, draws_for
from stats.analysis.across_problems.sign_counts import SignCount, sign_counts
from stats.analysis.across_problems.signed_rank import MOST_EXACT, Comparison, Tally
from stats.analysis.across_problems.verdict import Decision
from stats.analysis.per_problem import power
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.signs import Family
from stats.report.content import Block, Fold, Section
from stats.report.table import Mark, ReportTable, TableCell, count, number, p_value, titled
from stats.report.view import View

_AHEAD = Mark("▲", "the row is significantly better by the deciding test")
_BEHIND = Mark("▼", "the row is significantly worse by the deciding test")

_FILES = {"all_pairs": "all_pairs", "none": "unadjusted"}

Tallies = Mapping[tuple[str, str], Tally | SignCount]


def head_to_head(view: View) -> Section | None:
    analysis, decision = view.analysis, view.analysis.decision
    if not analysis.signed_rank:
        return None
    blocks: list[Block] = [
        matrix(view, decision, analysis.sign_counts, analysis.signed_rank),
        _chances(decision),
    ]
    if len(view.problems) > 1:
        means = signed_rank(view, analysis.signed_rank, view.problems)
        blocks += [
            Fold("Tests across problems", [verdicts(view, decision)], "these decide the verdicts"),
            Fold("Better, equivalent or worse?", [_bayesian(view)], "Bayesian signed-rank test"),
            Fold("Signed-rank tests on the means", [means], "as papers print them"),
        ]
    if view.repeated:
        matrices = [
            *(_other_family(view, kind) for kind in _FILES if kind != analysis.signs),
            _by_means("win_tie_loss_by_mean", decision, analysis.signed_rank),
        ]
        blocks += [
            Fold("Other ways to count", matrices, "with other adjustments, and by mean"),
            Fold("What these runs could detect", [_power(view)], "power of the rank-sum test"),
        ]
    return Section("Head to head", blocks)


def matrix(
    view: View,
    decision: Decision,
    counts: Sequence[SignCount],
    pairs: Sequence[Comparison],
    subset: str = "",
) -> ReportTable:
    """Return the signs of single problems counted, or without repeated runs, the better means."""
    name = f"win_tie_loss {subset}"
    if not view.repeated:
        return _by_means(name, decision, pairs, subset)
    family = view.analysis.family.among(decision.algorithms)
    return _by_signs(name, decision, counts, family, subset)


def _other_family(view: View, kind: str) -> ReportTable:
    analysis = view.analysis
    family = Family(kind, analysis.alpha)
    counts = sign_counts(analysis.problems, analysis.algorithms, family)
    return _by_signs(f"win_tie_loss_{_FILES[kind]}", analysis.decision, counts, family)


def _by_signs(
    name: str, decision: Decision, counts: Sequence[SignCount], family: Family, subset: str = ""
) -> ReportTable:
    basis = {"none": "unadjusted", "control": "against the control", "all_pairs": "all pairs"}
    title = titled(f"Wins/ties/losses by the rank-sum test, {basis[family.kind]}", subset)
    tallies = {(own.a, own.b): own for own in counts}
    return _tallies(name, title, f" The tests are {family.words}.", decision, tallies)


def _by_means(
    name: str, decision: Decision, pairs: Sequence[Comparison], subset: str = ""
) -> ReportTable:
    title = titled("Wins/ties/losses by mean result, with no test", subset)
    return _tallies(name, title, "", decision, {(pair.a, pair.b): pair.by_mean for pair in pairs})


def _tallies(name: str, title: str, note: str, decision: Decision, tallies: Tallies) -> ReportTable:
    cells = {}
    for (a, b), tally in tallies.items():
        sides = ((a, b), tally.wins, tally.losses), ((b, a), tally.losses, tally.wins)
        for key, wins, losses in sides:
            if total := wins + tally.ties + losses:
                value = f"{wins}W {tally.ties}T {losses}L"  # a spreadsheet reads 3/1/2 as a date
                text = f"{wins}/{tally.ties}/{losses}"
                cells[key] = TableCell(value, text, shade=(wins - losses) / total)
    meaning = "Each cell counts the problems that the row wins, ties and loses against the column."
    return _square(name, title, meaning + note, decision, cells)


def _chances(decision: Decision) -> ReportTable:
    cells = {
        key: number(chance, ".2f")._replace(shade=2 * chance - 1)
        for pair in decision.verdicts
        if pair.mean_a12 is not None
        for key, chance in (
            ((pair.a, pair.b), pair.mean_a12),
            ((pair.b, pair.a), 1 - pair.mean_a12),
        )
    }
    return _square(
        "mean_a12",
        "Chance of a better run",
        "The chance that a run of the row's algorithm beats a run of the column's, on a problem "
        "drawn at random, with ties counting half (the mean A12).",
        decision,
        cells,
    )


def _square(
    name: str, title: str, note: str, decision: Decision, cells: Mapping[tuple[str, str], TableCell]
) -> ReportTable:
    """Return a table of every algorithm against every other, marked by the deciding test."""

    def cell(row: str, column: str) -> TableCell:
        best = decision.winners.get((row, column))
        marks = () if best is None else (_AHEAD if best == row else _BEHIND,)
        return cells.get((row, column), number(None))._replace(marks=marks)

    names = decision.order
    rows: list[list[TableCell | str]] = [
        [row, *(cell(row, column) for column in names)] for row in names
    ]
    return ReportTable(name, title, ["Algorithm", *names], rows, [note], decision.problems)


def verdicts(view: View, decision: Decision, subset: str = "") -> ReportTable:
    return ReportTable(
        f"verdict {subset}",
        titled("Signed-rank tests of each problem's A12", subset),
        ["A", "B", "Problems", "Mean A12", "R+", "R-", "p", "p (Holm)", "Winner", "p (sign test)"],
        [
            [
                pair.a,
                pair.b,
                count(len(pair.leads)),
                number(pair.mean_a12, ".3f"),
                number(pair.r_plus, ".1f"),
                number(pair.r_minus, ".1f"),
                p_value(pair.p),
                p_value(pair.p_adjusted, view.analysis.alpha),
                pair.winner or number(None),
                p_value(pair.sign_test_p),
            ]
            for pair in decision.verdicts
        ],
        [
            "A12 is the share of pairs of runs that A wins on a problem. Problems are ranked by "
            "how far it is from one half; R+ sums the ranks where A leads, R- where B does, and "
            "zeros are split. Two-sided. No change of a problem's units alters these tests."
        ],
        decision.problems,
        keys=2,
    )


def _bayesian(view: View) -> ReportTable:
    def cells(*chances: float | None) -> list[TableCell]:
        return [
            number(p, ".3f")._replace(bold=(p or 0) >= 1 - view.analysis.alpha) for p in chances
        ]

    return ReportTable(
        "bayesian",
        "Bayesian signed-rank tests",
        ["A", "B", "A better", "Equivalent", "B better"],
        [[p.a, p.b, *cells(p.a_better, p.equivalent, p.b_better)] for p in view.analysis.bayesian],
        [
            f"The probability of each outcome, from {draws_for(view.analysis.verdict):,} draws "
            f"(Benavoli et al. 2017). An A12 within {ROPE:g} of one half is of no practical "
            "account. With few runs, noise alone goes beyond that, so equivalence needs many. "
            "These are not adjusted for their number, and do not decide."
        ],
        view.problems,
        keys=2,
    )


def _power(view: View) -> ReportTable:
    runs = power.typical_runs(view.problems)
    alpha, rivals = view.analysis.alpha, max(len(result.ranks) for result in view.problems) - 1
    families = {
        "Unadjusted": 1,
        "Against the control": rivals,
        "All pairs": rivals * (rivals + 1) // 2,
    }
    return ReportTable(
        "power",
        f"What {counted(runs, 'run')} could detect",
        [
            "Adjustment",
            "Comparisons",
            "Least A12",
            *(f"Runs for a {size} effect ({a12:g})" for size, a12 in power.EFFECTS.items()),
        ],
        [
            [
                family,
                count(tests),
                number(power.detectable_a12(runs, tests, alpha), ".2f"),
                *(count(power.runs_needed(a12, tests, alpha)) for a12 in power.EFFECTS.values()),
            ]
            for family, tests in families.items()
        ],
        [
            f"The least A12 on one problem that the rank-sum test finds {power.POWER:.0%} of the "
            "time, and the runs of each algorithm that other effects would take (Noether 1987). "
            "The formula is on the safe side for large effects."
        ],
    )


def signed_rank(
    view: View, pairs: Sequence[Comparison], problems: Sequence[ProblemResult], subset: str = ""
) -> ReportTable:
    alpha = view.analysis.alpha
    return ReportTable(
        f"signed_rank {subset}",
        titled("Wilcoxon signed-rank tests on the means", subset),
        ["A", "B", "Problems", "R+", "R-", "p", "p (Holm)", "Winner"],
        [
            [
                pair.a,
                pair.b,
                count(pair.problems),
                number(pair.r_plus, ".1f"),
                number(pair.r_minus, ".1f"),
                p_value(pair.p),
                p_value(pair.p_adjusted, alpha),
                pair.winner or number(None),
            ]
            for pair in pairs
        ],
        [
            "R+ sums the ranks of the problems where A has the better mean, and R- where B has; "
            f"zero differences are split. Two-sided; exact up to {MOST_EXACT} problems, otherwise "
            "the normal approximation. Differences are in each problem's own units, so problems "
            "with large values weigh more, and these tests do not decide."
        ],
        problems,
        keys=2,
    )
