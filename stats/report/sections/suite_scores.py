"""The scores that benchmark suites define for themselves."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from optcore.suites import SUITES
from optcore.suites.score import Score, StandardScore
from optcore.suites.suite import Suite
from optcore.wording import counted, listed
from stats.analysis.scores.cec_score import CecScore
from stats.analysis.scores.digits_score import DigitsScore
from stats.analysis.scores.own_score import OwnScore
from stats.analysis.scores.runtime_distribution import RuntimeDistribution
from stats.analysis.scores.success_rates import Rates
from stats.analysis.scores.u_score import DIGITS, UScore
from stats.report.content import Block, Chart, Fold, Section, Text
from stats.report.figures.curves import runtime_distribution
from stats.report.table import ReportTable, TableCell, count, number, percent
from stats.report.view import View
from stats.suites import suite_of

_Row = list[TableCell | str]

_MOST_DIMS = 6  # more are not a protocol's, but problems that each have their own
_MEAN_ERRORS = "SE sums the mean errors"
_BEST_ERRORS = (
    "This is the rule as commonly stated. It depends on the pool, and among the three published "
    "entries alone does not give their official order. SE sums the best errors, each as a share of "
    "the largest on its problem"
)


def suite_scores(view: View) -> Section:
    blocks = list(_u_score(view))
    for suite, _, value in view.analysis.scores.of_suites:
        if value is None:
            continue
        if isinstance(suite.score, Score):
            blocks += _own_score(view, suite, value, suite.score)
        elif suite.score is not None:
            blocks += _WRITERS[suite.score](view, suite, value)
    return Section("Scores", [*blocks, *_checkpoints(view)])


def _best_first(scores: Mapping[str, float]) -> list[str]:
    return sorted(scores, key=lambda name: -scores[name])


def _departures(view: View, suite: Suite) -> list[str]:
    entrants = view.analysis.scores.entrants.get(suite.name)
    return [text] if entrants and (text := entrants.departures()) else []


def _u_score(view: View) -> Iterator[Block]:
    u = view.analysis.scores.u
    if u is None or not view.repeated:
        return
    if not u.scores:
        yield Text("There is no U-score: on no problem do all algorithms have equally many runs.")
        return
    columns = {"U-score": u.scores}
    if 1 < len(u.by_dim) <= _MOST_DIMS:
        columns |= {f"D = {dim}": scores for dim, scores in u.by_dim.items()}
    if u.rounded:
        columns[f"With errors rounded to {DIGITS} digits"] = u.rounded
    names = _best_first(u.scores)
    rows: list[_Row] = [
        [
            name,
            count(1 + sum(other > u.scores[name] for other in u.scores.values())),
            *(number(scores[name], ",.1f") for scores in columns.values()),
        ]
        for name in names
    ]
    notes = list(_u_notes(u))
    for suite in SUITES.values():
        if suite.score == "u_score":
            notes += _departures(view, suite)
    table = ReportTable(
        "u_score", "U-score", ["Algorithm", "Rank", *columns], rows, notes, u.problems
    )
    yield Fold("U-score", [table], f"highest: {view.names[names[0]]}", open=u.rounded is not None)


def _u_notes(u: UScore) -> Iterator[str]:
    yield (
        f"The pairs of runs that an algorithm wins on {counted(len(u.problems), 'problem')}, a tie "
        "counting half (Price, Kumar and Suganthan 2023). Of runs that reach an error of 1e-8, the "
        "target of CEC 2022, the earlier wins, and of others the better result. Runs recorded only "
        "at checkpoints appear later than they were."
    )
    if u.rounded:
        yield (
            "On CEC 2022, as in its competition, fewer evaluations also win between equal errors. "
            "Its entries printed different numbers of digits, so compare new runs with theirs by "
            "the rounded score."
        )
    if u.left_out:
        yield f"It leaves out {counted(u.left_out, 'problem')} with unequal numbers of runs."
    if u.untimed:
        yield (
            f"On {counted(u.untimed, 'problem')} all runs that reach the target tie, since the "
            "inputs do not say when each got there."
        )


def _cec_score(view: View, suite: Suite, score: CecScore, errors: str) -> Iterator[Block]:
    notes = [
        f"{errors}, and SR the ranks of the mean errors, weighted 0.1, 0.2, 0.3 and 0.4 at D = "
        f"{listed(map(str, suite.dims))}. Each earns 50 points times the lowest sum over its own."
    ]
    if not score.complete:
        notes.append(
            f"This covers {counted(score.problems, 'problem')} at D = "
            f"{listed(map(str, score.dims))}; the competition's score takes {suite.size}, at "
            "all four dimensions."
        )
    else:
        notes += _departures(view, suite)
    rows: list[_Row] = [
        [
            algorithm,
            number(s.se, ".3e"),
            *(number(v, ".2f") for v in (s.sr, s.error_score, s.rank_score, s.score)),
        ]
        for algorithm, s in sorted(score.scores.items(), key=lambda entry: -entry[1].score)
    ]
    header = ["Algorithm", "SE", "SR", "Error points", "Rank points", "Score"]
    title = f"{suite.title} score"
    yield Fold(
        title,
        [ReportTable(f"{suite.name}_score", title, header, rows, notes)],
        f"highest: {view.names[str(rows[0][0])]}",
    )


def _own_score(view: View, suite: Suite, found: OwnScore, score: Score) -> Iterator[Block]:
    title = f"{suite.title} score"
    leader, figures = next(iter(found.scores.items()))
    table = ReportTable(
        f"{suite.name}_score",
        title,
        ["Algorithm", *figures],
        [[name, *map(number, row.values())] for name, row in found.scores.items()],
        [score.description, *_departures(view, suite)],
        view.analysis.scores.entrants[suite.name].problems,
    )
    best = "highest" if score.higher_is_better else "lowest"
    yield Fold(title, [table], f"{best}: {view.names[leader]}", open=True)


def _digits(view: View, suite: Suite, score: DigitsScore) -> Iterator[Block]:
    names, problems = _best_first(score.scores), view.analysis.scores.entrants[suite.name].problems
    rows: list[_Row] = [
        [label, *(number(digits[name], ".2f") for name in names)]
        for label, digits in (*score.digits.items(), ("Score", score.scores))
    ]
    notes = [
        "The mean correct digits of the better half of the runs. A run has n of them, up to 10, if "
        "its error is below 10^(1 - n). The competition set no limit on evaluations.",
        *_departures(view, suite),
    ]
    title = f"{suite.title} score"
    table = ReportTable(
        f"{suite.name}_score", title, ["Problem", *names], rows, notes, problems, totals=1
    )
    yield Fold(title, [table], f"highest: {view.names[names[0]]}", open=True)


def _success_rates(view: View, suite: Suite, rates: list[Rates]) -> Iterator[Block]:
    title = f"{suite.title} feasible and success rates"
    table = ReportTable(
        f"{suite.name}_rates",
        title,
        ["Problem", "Algorithm", "Feasible rate", "Success rate", "Success performance"],
        [
            [
                r.problem,
                r.algorithm,
                percent(r.feasible_rate),
                percent(r.success_rate),
                count(r.success_performance),
            ]
            for r in rates
        ],
        [
            "A run succeeds at its first feasible point with an error of at most 1e-4. The success "
            "performance is the mean of the evaluations that this took, divided by the success "
            "rate; a dash means no success, or no trace. Equalities are met within 1e-4, and the "
            "best known values use all of that, so they lie below the exact optima.",
            *_departures(view, suite),
        ],
        view.analysis.scores.entrants[suite.name].problems,
        keys=2,
        grouped=True,
    )
    yield Fold(title, [table], open=True)


def _runtimes(view: View, suite: Suite, by_dim: list[RuntimeDistribution]) -> Iterator[Block]:
    for found in by_dim:
        yield from _runtimes_at(view, suite, found)


def _runtimes_at(view: View, suite: Suite, found: RuntimeDistribution) -> Iterator[Block]:
    name, place = f"{suite.name}_runtimes_d{found.dim}", f"D = {found.dim}"
    yield Chart(
        name,
        f"{suite.title} runtime distribution, {counted(found.problems, 'function')} at {place}",
        "The share of (function, instance, target) triples reached, with 51 target errors from 1e2 "
        "to 1e-8, each measured from its instance's own optimum. Higher is better. Unlike COCO's "
        "figures it simulates no restarts, so a curve is flat beyond its budget.",
        partial(runtime_distribution, found=found, styles=view.styles),
    )
    finals = {algorithm: shares[-1] for algorithm, shares in found.shares.items()}
    columns = {"All": finals, **{group.capitalize(): s for group, s in found.by_group.items()}}
    title = f"{suite.title} targets reached by the end, {place}"
    rows: list[_Row] = [
        [algorithm, *(percent(shares[algorithm]) for shares in columns.values())]
        for algorithm in _best_first(finals)
    ]
    table = ReportTable(name, title, ["Algorithm", *columns], rows)
    yield Fold(title, [table], f"highest: {view.names[str(rows[0][0])]}")


_WRITERS: dict[StandardScore, Callable[[View, Suite, Any], Iterator[Block]]] = {
    "mean_errors_and_ranks": partial(_cec_score, errors=_MEAN_ERRORS),
    "best_errors_and_ranks": partial(_cec_score, errors=_BEST_ERRORS),
    "digits": _digits,
    "rates": _success_rates,
    "runtimes": _runtimes,
}


def _checkpoints(view: View) -> Iterator[ReportTable]:
    """Yield a table for each suite and set of checkpoints, which is only exported."""
    groups: dict[tuple[str, int, tuple[int, ...]], list[_Row]] = defaultdict(list)
    for found in view.analysis.scores.checkpoint_errors:
        suite, result = suite_of(found.result.info), found.result
        assert suite is not None
        dim = (result.dim or 0) if suite.dims else 0
        groups[suite.name, dim, tuple(found.evaluations)] += [
            [result.problem, found.algorithm, run, *(number(error, ".3e") for error in errors)]
            for run, errors in zip(("best", "median", "worst"), found.errors.tolist(), strict=True)
        ]
    for (name, dim, counts), rows in groups.items():
        yield ReportTable(
            f"{name}_checkpoints{f'_d{dim}' if dim else ''}_{counts[-1]}",
            f"{SUITES[name].title} errors at the checkpoints{f', D = {dim}' if dim else ''}",
            ["Problem", "Algorithm", "Run", *(f"{at:,}" for at in counts)],
            rows,
            ["The columns are evaluations. A run with no feasible point yet counts as ∞."],
            keys=3,
            shown=False,
            grouped=True,
        )
