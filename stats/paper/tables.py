"""The tables of results, ranking and tests, and their numbers for the prose."""

from dataclasses import replace
from typing import cast, get_args

from optcore.settings import as_list
from optcore.wording import counted, listed
from stats.analysis.across_problems.verdict import Verdict
from stats.analysis.wording.p_text import p_clause, p_text
from stats.errors import InputError
from stats.paper.exhibit import checked_choice
from stats.paper.material import Material
from stats.report.sections.head_to_head import verdicts
from stats.report.sections.ranking import ranking_table
from stats.report.sections.results import p_values_table, results_table
from stats.report.table import ReportTable, TableCell, count, number, p_value
from stats.report.view import Statistic, View

_WORDS = {"std": "standard deviation"}


def results(material: Material) -> list[ReportTable]:
    view = material.view
    asked = as_list(material.exhibit.options.get("statistics"))
    asked = [checked_choice("each of statistics", name, get_args(Statistic)) for name in asked]
    usual = ["mean", "std"] if view.spreads else ["mean"]
    statistics = cast(list[Statistic], list(dict.fromkeys(asked)) or usual)
    table = results_table(view, view.problems, view.algorithms, statistics=statistics)
    errors = all(result.measure == "error" for result in view.problems)
    title = listed(_WORDS.get(name, name) for name in statistics).capitalize()
    title += f" of the {'error' if errors else 'result'} over {material.runs} runs"
    for result in view.problems:
        problem = material.problem_name(result).replace(", D = ", "/D")
        for label in view.on(result):
            for name in statistics:
                material.numbers[label, problem, name] = view.statistic(result, label, name).text
    add_comparison(material)
    return [_with_limit(material, replace(table, title=title if view.repeated else "Results"))]


def _with_limit(material: Material, table: ReportTable) -> ReportTable:
    """Say below a table of signs where none could have been significant."""
    problems = material.view.problems
    few = [material.problem_name(result) for result in problems if "too_few_runs" in result.flags]
    if not few:
        return table
    where = "" if len(few) == len(problems) else f" on {listed(few, 6)}"
    note = f"There are too few runs{where} for a rank-sum test to find any difference."
    return replace(table, notes=[*table.notes, note])


def ranking(material: Material) -> list[ReportTable]:
    analysis = ranked(material).analysis
    friedman = analysis.friedman
    table = ranking_table(analysis.decision, friedman)
    notes = list(table.notes)
    if len(analysis.decision.problems) > 1 and not analysis.decision.too_few:
        notes.append(
            "The deciding test is Wilcoxon's signed-rank test of each problem's A12, at α = "
            f"{analysis.alpha:g} and Holm-adjusted over all pairs."
        )
    if friedman.statistic_tie_corrected is not None and friedman.p_tie_corrected is not None:
        notes.append(
            "Friedman's test of the ranks by mean result, corrected for ties: χ² = "
            f"{friedman.statistic_tie_corrected:.2f}, {p_clause(friedman.p_tie_corrected)}."
        )
    title = f"Ranking on {counted(len(analysis.decision.common), 'problem')}{material.scope}"
    return [replace(table, title=title, notes=notes)]


def ranked(material: Material) -> View:
    """Return the view, whose ranking then goes into numbers.tex, or refuse if it has none."""
    view = material.view
    if len(view.algorithms) < 2 or not view.analysis.decision.ranks:
        raise InputError(
            "a ranking needs two algorithms or more, and a problem that all have run; "
            "choose them with algorithms and problems"
        )
    add_comparison(material)
    return view


def tests(material: Material) -> list[ReportTable]:
    view = material.view
    if len(view.algorithms) < 2:
        raise InputError("tests need two algorithms or more")
    add_comparison(material)
    decision, control = view.analysis.decision, view.analysis.signs_against
    show = material.exhibit.choice("show", ("control", "pairs", "problems"))
    if show == "problems" or len(view.problems) == 1:
        if control is None or not view.repeated:
            raise InputError("tests on single problems need several runs of two algorithms")
        return [_with_limit(material, p_values_table(view, control))]
    table = verdicts(view, decision)
    if show == "control":
        table = _with_limit(material, _against(view, control or decision.order[0], table))
    return [replace(table, title=table.title + material.scope)]


def _against(view: View, control: str, all_pairs: ReportTable) -> ReportTable:
    """Return the deciding tests of the control's pairs, from its side, with its counts of signs."""
    analysis, name = view.analysis, view.names[control]
    pairs, tallies = _verdicts_of(view, control), _tallies_of(view, control)
    rows: list[list[TableCell | str]] = []
    for rival in (label for label in view.algorithms if label in pairs):
        pair = pairs[rival]
        counts = map(count, tallies.get(rival, [None] * 3)) if tallies else ()
        ranks = number(pair.r_plus, ".1f"), number(pair.r_minus, ".1f")
        p_values = p_value(pair.p), p_value(pair.p_adjusted, analysis.alpha)
        winner = pair.winner or number(None)
        rows.append([rival, *counts, number(pair.mean_a12, ".3f"), *ranks, *p_values, winner])
    notes = [
        f"A12 is the share of pairs of runs that {name} wins on a problem. R+ sums the ranks of "
        "the problems where that is above one half, and R− where it is below. The tests are "
        f"two-sided, at α = {analysis.alpha:g} and Holm-adjusted over all pairs of algorithms."
    ]
    if tallies:
        notes.append(
            f"Wins, ties and losses are those of {name} on single problems, by rank-sum tests "
            f"{analysis.family.words}."
        )
    counted_as = ["Wins", "Ties", "Losses"] if tallies else []
    return replace(
        all_pairs,
        title=f"Wilcoxon signed-rank tests of {name} against each other algorithm",
        header=["Algorithm", *counted_as, "Mean A12", "R+", "R−", "p", "p (Holm)", "Winner"],
        rows=rows,
        notes=notes,
        keys=1,
    )


def _verdicts_of(view: View, label: str) -> dict[str, Verdict]:
    """Return the deciding test against each rival, with this algorithm as `a`."""
    found = {pair.b: pair for pair in view.analysis.verdict if pair.a == label}
    for pair in (pair for pair in view.analysis.verdict if pair.b == label):
        a12 = None if pair.mean_a12 is None else 1 - pair.mean_a12
        found[pair.a] = replace(
            pair, a=label, b=pair.a, mean_a12=a12, r_plus=pair.r_minus, r_minus=pair.r_plus
        )
    return found


def _tallies_of(view: View, label: str) -> dict[str, tuple[int, int, int]]:
    """Return this algorithm's wins, ties and losses on single problems against each rival."""
    counts = view.analysis.sign_counts if view.repeated else []
    found = {c.b: (c.wins, c.ties, c.losses) for c in counts if c.a == label}
    return found | {c.a: (c.losses, c.ties, c.wins) for c in counts if c.b == label}


def add_comparison(material: Material) -> None:
    """Add the sizes, the ranking and the control's tests to the exhibit's numbers."""
    view, numbers = material.view, material.numbers
    analysis, decision = view.analysis, view.analysis.decision
    numbers["algorithms",] = str(len(view.algorithms))
    numbers["problems",] = str(len(view.problems))
    numbers["alpha",] = f"{analysis.alpha:g}"
    if material.runs:
        numbers["runs",] = material.runs
    if decision.ranks:
        numbers["first",] = view.listed(decision.first)
    if analysis.friedman.p_tie_corrected is not None:
        numbers["friedman_p",] = p_text(analysis.friedman.p_tie_corrected)
    for label in view.algorithms:
        numbers[label, "name"] = view.names[label]
        if label in decision.ranks:
            numbers[label, "place"] = str(decision.places[label])
            numbers[label, "rank"] = f"{decision.ranks[label]:.2f}"
            numbers[label, "rank_by_mean"] = f"{analysis.friedman.mean_ranks[label]:.2f}"
        if decision.only_against in (None, label):
            numbers[label, "beats"] = str(len(decision.beaten_by(label)))
    if control := analysis.signs_against:
        for rival, tally in _tallies_of(view, control).items():
            for outcome, problems in zip(("wins", "ties", "losses"), tally, strict=True):
                numbers[control, rival, outcome] = str(problems)
        for rival, pair in _verdicts_of(view, control).items():
            if pair.p_adjusted is not None and len(view.problems) > 1:
                numbers[control, rival, "p"] = p_text(pair.p_adjusted)
                numbers[control, rival, "a12"] = f"{pair.mean_a12:.3f}"
