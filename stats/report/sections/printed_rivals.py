"""The tests against rivals of which only printed means are known."""

from itertools import combinations

from stats.report.content import Block, Fold, Section, Text
from stats.report.table import ReportTable, count, number, p_value
from stats.report.view import View

_METHOD = (
    "Welch's t test, two-sided, from each side's mean, standard deviation and count of runs. It "
    "assumes that the means are about normal, which a rare very bad run spoils. On each problem, "
    "Holm's adjustment is over the rivals of an algorithm that has runs, or else over the pairs of "
    "printed means. A difference within the rounding of the printed means has no winner. An "
    "algorithm with a failed, infeasible or infinite run is not tested there."
)


def printed_rivals(view: View) -> Section | None:
    rivals, names = view.analysis.printed_rivals, view.analysis.names
    if rivals is None:
        return None
    blocks: list[Block] = [Text(caveat, warning=True) for caveat in rivals.caveats(names)]
    if not rivals.tests:
        return Section("Printed rivals", blocks)
    everyone = dict.fromkeys([*view.algorithms, *rivals.algorithms])
    tallies = {name: rivals.tally(name) for name in everyone}
    order = sorted(everyone, key=lambda name: name in rivals.algorithms)
    summary = ReportTable(
        "printed_rivals",
        "Problems won against printed means",
        ["Algorithm", "Printed rival", "Better", "Level", "Worse"],
        [[a, b, *map(count, tallies[a][b])] for a, b in combinations(order, 2) if b in tallies[a]],
        [_METHOD],
        keys=2,
    )
    tests = ReportTable(
        "printed_tests",
        "Welch's t test on each problem",
        ["Problem", "D", "A", "B", "A − B", "t", "df", "p", "Adjusted p", "Winner"],
        [
            [
                test.problem,
                number(test.dim, "d"),
                test.a,
                test.b,
                number(test.difference, ".3g"),
                number(test.t, ".3g"),
                number(test.df, ".1f"),
                p_value(test.p),
                p_value(test.p_adjusted, view.analysis.alpha),
                test.winner or number(None),
            ]
            for test in rivals.tests
        ],
        [_METHOD],
        keys=4,
    )
    return Section("Printed rivals", [*blocks, summary, Fold(tests.title, [tests])])
