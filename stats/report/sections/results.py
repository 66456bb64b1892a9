"""The tables that papers print: one row per problem and one column per algorithm."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from optcore.wording import listed
from stats.analysis.across_problems.friedman import rank_matrix, ranked_on
from stats.analysis.across_problems.verdict import best_with_runs, ranks_of_runs
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.signs import Family
from stats.report.content import Block, Fold, Section
from stats.report.table import Mark, ReportTable, TableCell, count, number, rank_cell, titled
from stats.report.view import BEYOND_OPTIMUM, Statistic, View, absent

Scope = tuple[str, list[ProblemResult], list[str]]


def results(view: View) -> Section:
    scopes = list(_scopes(view))
    blocks: list[Block] = [
        Fold(
            f"Results: {name}" if name else "Results on every problem",
            [results_table(view, problems, algorithms, name)],
            "mean and standard deviation" if view.spreads else "",
            open=len(scopes) == 1 and len(problems) <= 40,
        )
        for name, problems, algorithms in scopes
    ]
    if len(view.algorithms) > 1:
        of_runs = per_problem(
            view,
            "ranks_of_runs",
            "Rank of a run on each problem",
            lambda result, name: rank_cell(result.run_ranks[name], len(result.ranks), ".2f"),
            "The rank that a run can expect among one run of each algorithm.",
            ranked=True,
        )
        ranks = per_problem(
            view,
            "ranks",
            "Rank by mean result on each problem",
            lambda result, name: rank_cell(result.ranks[name], len(result.ranks), "g"),
            "By mean result, after the shares of runs that finished and are feasible; ties share "
            "the mean of their ranks.",
            ranked=True,
        )
        blocks += [Fold(table.title, [table]) for table in (of_runs, ranks)]
    blocks += [Fold(table.title, [table]) for table in (*_best_values(view), *_run_times(view))]
    return Section("Results", blocks)


def per_problem(
    view: View,
    name: str,
    title: str,
    cell: Callable[[ProblemResult, str], TableCell],
    note: str,
    problems: Sequence[ProblemResult] | None = None,
    ranked: bool = False,
) -> ReportTable:
    """Return a table of one number for each problem (row) and algorithm (column).

    An algorithm has one where it has a finished run or, if `ranked`, a failed one.
    """
    problems = view.problems if problems is None else problems
    algorithms = [a for a in view.algorithms if any(a in result.ranks for result in problems)]
    rows = []
    for result in problems:
        known = result.ranks if ranked else result.summary
        cells = [cell(result, a) if a in known else absent(result, a) for a in algorithms]
        rows.append([*view.key(result), *cells])
    header = [*view.key_header, *algorithms]
    return ReportTable(name, title, header, rows, [note], problems, keys=len(view.key_header))


def _scopes(view: View) -> Iterator[Scope]:
    """Split by study part, and then by dimension where functions recur at several."""
    parts: list[Scope] = []
    for part in view.analysis.breakdowns:
        if part.kind == "part":
            keys = {result.info.key for result in part.problems}
            members = [result for result in view.problems if result.info.key in keys]
            parts.append(
                (part.name, members, [a for a in view.algorithms if a in part.friedman.mean_ranks])
            )
    covered = {(r.info.key, a) for _, members, names in parts for r in members for a in names}
    if any((r.info.key, name) not in covered for r in view.problems for name in r.ranks):
        parts.insert(0, ("", view.problems, view.algorithms))
    for name, problems, algorithms in parts:
        recurs = Counter(result.problem for result in problems)
        by_dim: dict[int, list[ProblemResult]] = {}
        for result in problems:
            dim = (result.dim or 0) if recurs[result.problem] > 1 else 0
            by_dim.setdefault(dim, []).append(result)
        for dim, members in sorted(by_dim.items()):
            which = f"D = {dim}" if dim else "other problems" if len(by_dim) > 1 else ""
            present = [a for a in algorithms if any(a in result.ranks for result in members)]
            yield ", ".join(filter(None, [name, which])), members, present


def results_table(
    view: View,
    problems: Sequence[ProblemResult],
    algorithms: Sequence[str],
    scope: str = "",
    statistics: Sequence[Statistic] = (),
) -> ReportTable:
    """Return a row for each problem and statistic, with signs on the means and totals below."""
    analysis = view.analysis
    statistics = statistics or (["mean", "std"] if view.spreads else ["mean"])
    control = best_with_runs(problems, algorithms, [analysis.signs_against])
    control = control if view.repeated and len(algorithms) > 1 else None
    family = analysis.family.among([control or ""])
    marks = _marks(view, control) if control else {}
    named, signed = len(statistics) > 1, "mean" if "mean" in statistics else statistics[0]
    totals = Counter[tuple[str, int]]()
    rows: list[list[TableCell | str]] = []
    for result in problems:
        signs = _directions(result, control, family)
        totals.update(signs.items())
        standings = [result.standings[name] for name in algorithms if name in result.ranks]
        for statistic in statistics:
            row = [*view.key(result), statistic.title()] if named else view.key(result)
            for name in algorithms:
                cell = view.statistic(result, name, statistic)
                if statistic == "mean" and name in result.ranks:
                    best = result.standings[name] == min(standings) and len(standings) > 1
                    cell = cell._replace(bold=best and cell.value is not None)
                if statistic == signed and (way := signs.get(name)) is not None:
                    cell = cell._replace(marks=(*cell.marks, marks[way]), shade=0.45 * way)
                row.append(cell)
            rows.append(row)

    keys = [*view.key_header, "Statistic"] if named else view.key_header
    blank = [""] * (len(keys) - 1)
    notes = [_explanation(problems, signed == "mean"), *_unfair(problems)]
    if control:
        rows += _totals(totals, algorithms, len(keys))
        notes.insert(1, _sign_note(view, control, family))
    if len(ranked_on(problems, algorithms)) == len(problems) > 1 and len(algorithms) > 1:
        of_runs = ranks_of_runs(problems, algorithms)
        rankings = {
            "Mean rank of a run": [of_runs[name] for name in algorithms],
            "Mean rank by mean": rank_matrix(problems, algorithms).mean(axis=0).tolist(),
        }
        rows += [[by, *blank, *(number(r, ".2f") for r in ranks)] for by, ranks in rankings.items()]
    return ReportTable(
        f"results {scope}",
        titled("Mean and standard deviation" if "std" in statistics else "Results", scope),
        [*keys, *algorithms],
        rows,
        notes,
        problems,
        keys=len(keys),
        grouped=named,
        totals=len(rows) - len(problems) * len(statistics),
    )


def p_values_table(view: View, control: str) -> ReportTable:
    """Return the p value behind each sign of the results table, with the signs counted below."""
    family, marks = view.analysis.family.among([control]), _marks(view, control)
    rivals = [name for name in view.algorithms if name != control]
    totals = Counter[tuple[str, int]]()
    rows: list[list[TableCell | str]] = []
    for result in view.problems:
        ways = _directions(result, control, family)
        totals.update(ways.items())
        tests = {frozenset((s.a, s.b)): s.p for s in family.signs(result.rank_sum)}
        cells = {
            name: number(max(tests[frozenset((name, control))], 1e-290), ".2e")._replace(
                marks=(marks[way],)
            )
            for name, way in ways.items()
        }
        rows.append([*view.key(result), *(cells.get(name, number(None)) for name in rivals)])
    rows += _totals(totals, rivals, len(view.key_header))
    return ReportTable(
        "rank_sum_p",
        f"P values of the rank-sum tests against {view.names[control]}",
        [*view.key_header, *rivals],
        rows,
        [_sign_note(view, control, family)],
        view.problems,
        keys=len(view.key_header),
        totals=3,
    )


def _totals(
    totals: Counter[tuple[str, int]], algorithms: Sequence[str], keys: int
) -> Iterator[list[TableCell | str]]:
    tested = {name for name, _ in totals}
    for label, way in ("Better (+)", 1), ("Level (≈)", 0), ("Worse (−)", -1):
        tally = (totals[name, way] if name in tested else None for name in algorithms)
        yield [label, *[""] * (keys - 1), *map(count, tally)]


def _directions(result: ProblemResult, control: str | None, family: Family) -> dict[str, int]:
    """Return 1 for each algorithm that is significantly better than the control, -1 if worse."""
    return {
        sign.b if sign.a == control else sign.a: {None: 0, control: -1}.get(sign.winner, 1)
        for sign in family.signs(result.rank_sum)
        if control in (sign.a, sign.b)
    }


def _marks(view: View, control: str) -> dict[int, Mark]:
    """Return the mark for each direction of a sign against the control.

    The brackets keep a minus from reading as the sign of the next number.
    """
    meanings = {
        1: ("(+)", "significantly better than"),
        0: ("(≈)", "not significantly different from"),
        -1: ("(−)", "significantly worse than"),
    }
    return {
        way: Mark(symbol, f"{words} {control}", f"{words} {view.names[control]}")
        for way, (symbol, words) in meanings.items()
    }


def _sign_note(view: View, control: str, family: Family) -> str:
    chosen = "" if view.analysis.control == control else " (picked as the best ranked)"
    return (
        f"Signs compare each algorithm with {view.names[control]}{chosen} by two-sided rank-sum "
        f"tests at α = {family.alpha:g}, {family.words}."
    )


def _best_values(view: View) -> Iterator[ReportTable]:
    """Set the best result of the study beside the best known one."""
    rows: list[list[TableCell | str]] = []
    for result in view.problems:
        bests = {name: s.best for name, s in result.summary.items() if s.best is not None}
        if not bests or (result.measure == "error" and result.optimum is None):
            continue
        best = (max if result.maximize else min)(bests.values())
        finders = [name for name in view.algorithms if bests.get(name) == best]
        value = best + (result.optimum or 0.0) if result.measure == "error" else best
        marks = (BEYOND_OPTIMUM,) if result.summary[finders[0]].beyond_optimum else ()
        gap = result.info.errors(best)
        rows.append(
            [
                *view.key(result),
                number(result.optimum, ".10g"),
                number(value, ".10g")._replace(marks=marks),
                number(None if gap is None else float(gap), ".3g"),
                result.unit or "",
                TableCell(listed(finders), view.listed(finders, 3)),
            ]
        )
    if rows and (view.repeated or any(result.optimum is not None for result in view.problems)):
        yield ReportTable(
            "best_values",
            "Best known and best found",
            [*view.key_header, "Best known", "Best found", "Gap", "Unit", "Found by"],
            rows,
            ["The best feasible run of the study, in the objective's own terms."],
            view.problems,
            keys=len(view.key_header),
        )


def _run_times(view: View) -> Iterator[ReportTable]:
    if timed := [r for r in view.problems if any(s.seconds for s in r.summary.values())]:
        yield per_problem(
            view,
            "run_times",
            "Run times",
            lambda result, name: number(result.summary[name].seconds, ".3g"),
            "Mean seconds for a run, the evaluations included. They depend on the machines and "
            "their load, and a run that solves its problem may end early.",
            timed,
        )


def _unfair(problems: Sequence[ProblemResult]) -> Iterator[str]:
    if unequal := [result.title for result in problems if "unequal_budgets" in result.flags]:
        yield f"The algorithms had unequal budgets on {listed(unequal, 6)}."


def _explanation(problems: Sequence[ProblemResult], bold: bool) -> str:
    kinds: dict[str, list[str]] = {}
    by_unit: dict[str, list[str]] = {}
    for result in problems:
        if result.unit:
            by_unit.setdefault(result.unit, []).append(result.problem)
        measure = "errors" if result.measure == "error" else "objective values"
        sense = "higher" if result.maximize else "lower"
        kinds.setdefault(f"{measure}, {sense} is better", []).append(result.problem)
    usual, *others = sorted(kinds, key=lambda kind: -len(kinds[kind]))
    exceptions = "".join(f"; for {', '.join(kinds[kind])}: {kind}" for kind in others)
    units = "".join(f" In {unit}: {', '.join(names)}." for unit, names in by_unit.items())
    text = f"Values are {usual}{exceptions}.{units}"
    if not bold:
        return text
    text += " Bold is the best mean before rounding"
    if any("infeasible" in result.flags for result in problems):
        text += ", among those with the highest feasibility rate"
    if any(result.runs.failed for result in problems):
        text += ", failed runs counting before all else"
    return text + "."
