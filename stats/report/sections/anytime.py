"""Performance along the budget: targets reached, ranks by budget, success and running time."""

from collections.abc import Iterator
from functools import partial

from optcore.wording import counted
from stats.analysis.anytime.over_budget import BudgetCurves
from stats.analysis.anytime.running_time import costs, performance_ratios, simplex_gradients
from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.content import Block, Chart, Fold, Section
from stats.report.figures import curves
from stats.report.sections.results import per_problem
from stats.report.table import Mark, ReportTable, TableCell, count, number, percent, rank_cell
from stats.report.view import View, absent

_TARGET = (
    "The target is an error of 1e-8, unless the suite has its own (1e-4 in CEC 2006, 1e-9 in CEC "
    "2019). On other constrained problems it is 1e-4 of the best known value's leading power of "
    "ten. On your own problems it is 1e-10 of the typical first error, or under constraints 1e-4 "
    "of the best known value."
)
_WITHIN_REACH = (
    "A problem's target is the median final error of all feasible runs, rounded up to one of five "
    "levels in a decade except on your own problems, or the median objective where no optimum is "
    "known. So it depends on the algorithms that take part."
)
_ERT = "All evaluations spent before reaching the target, divided by the successes"
_OBJECTIVE = Mark("°", "a value of the objective, not an error")


def anytime(view: View) -> Section:
    return Section(
        "Anytime",
        [
            *_charts(view),
            *_profiles(view),
            *(Fold(t.title, [t]) if t.shown else t for t in _tables(view)),
        ],
    )


def _charts(view: View) -> Iterator[Block]:
    ecdf, ranks = view.analysis.anytime.ecdf, view.analysis.anytime.mean_ranks
    if ecdf:
        yield Chart(
            "ecdf",
            f"Targets reached, {counted(ecdf.problems, 'problem')}",
            "Empirical distribution of the evaluations needed, over runs, problems and target "
            "errors (five to a decade down to the success rate's target, from 1e2 or, on your own "
            "problems, from the typical first error; four decades on a constrained problem). "
            "Higher is better. A target counts from the first recorded "
            "point that meets it, so results recorded only at checkpoints appear later than they "
            "were.",
            partial(curves.ecdf, curves=ecdf, styles=view.styles),
            view.problems,
        )
    if ranks:
        yield Chart(
            "ranks_by_budget",
            f"Mean rank by mean result along the budget, {counted(ranks.problems, 'problem')}",
            "The ranking if every run had been stopped early. Algorithms that schedule their "
            "search by the budget would do better if given the smaller budget from the start.",
            partial(curves.ranks_by_budget, curves=ranks, styles=view.styles),
            view.problems,
        )


def _profiles(view: View) -> Iterator[Block]:
    found = costs(view.analysis.problems, view.analysis.running_times)
    if found is None:
        return
    scope = counted(len(found.problems), "problem")
    draw = partial(curves.profiles, styles=[view.styles[name] for name in found.algorithms])
    yield Chart(
        "performance_profile",
        f"Performance profile, {scope}",
        "The share of problems on which an algorithm's expected running time is within a factor of "
        "the least (Dolan and Moré 2002); higher is better. It shows the leader, but does not "
        "order the runners-up. The targets are those of the table below.",
        partial(draw, cost=performance_ratios(found.ert), label="Factor over the fastest"),
        found.problems,
    )
    if all(dims := [result.dim or 0 for result in found.problems]):
        yield Chart(
            "data_profile",
            f"Data profile, {scope}",
            "The share of problems on which the expected running time is within a number of "
            "evaluations (Moré and Wild 2009); higher is better. The targets are the same.",
            partial(draw, cost=simplex_gradients(found.ert, dims), label="Evaluations / (D + 1)"),
            found.problems,
        )


def _running_times(view: View) -> ReportTable:
    times = view.analysis.running_times
    problems = [result for result in view.problems if result.info.key in times]
    algorithms = [a for a in view.algorithms if any(a in result.curves for result in problems)]

    def cell(result: ProblemResult, name: str) -> TableCell:
        own = times[result.info.key]
        if name not in own.ert:
            return absent(result, name)
        time = count(own.ert[name] if own.successes[name] else None)
        text = f"{time.text} ({own.successes[name]}/{result.runs.samples[name].made})"
        return time._replace(text=text, bold=own.ert[name] == min(own.ert.values()))

    def target(result: ProblemResult) -> TableCell:
        own = times[result.info.key]
        if own.is_error:
            return number(own.target, ".1e")
        return view.value(result, own.target)._replace(marks=(_OBJECTIVE,))

    return ReportTable(
        "expected_running_time",
        "Expected running time",
        [*view.key_header, "Target", *algorithms],
        [[*view.key(r), target(r), *(cell(r, name) for name in algorithms)] for r in problems],
        [f"{_ERT}, with the successful runs in brackets. {_WITHIN_REACH}"],
        problems,
        keys=len(view.key_header) + 1,
    )


def _tables(view: View) -> Iterator[ReportTable]:
    if ranks := view.analysis.anytime.mean_ranks:
        yield _ranks_by_budget(view, ranks)
    known = [result for result in view.problems if result.attainment]
    if known and view.repeated:
        yield per_problem(view, "success_rate", "Success rate", _success, _TARGET, known)
    if view.analysis.running_times:
        yield _running_times(view)
    if timed := [result for result in known if result.curves]:
        yield ReportTable(
            "targets",
            "Success rate and expected running time at every target",
            [
                *view.key_header,
                "Algorithm",
                "Target error",
                "Success rate",
                "Expected running time",
            ],
            [
                [
                    *view.key(result),
                    name,
                    number(target, ".0e" if result.info.scale is None else ".1e"),
                    number(rate, ".3f"),
                    count(ert),
                ]
                for result in timed
                for name in view.on(result)
                if name in result.attainment
                for target, rate, ert in result.attainment[name].by_target()
            ],
            [f"{_ERT}."],
            timed,
            keys=len(view.key_header) + 1,
            shown=False,
        )
    if any(s.last_improvement for result in view.problems for s in result.summary.values()):
        yield per_problem(
            view,
            "last_improvement",
            "Evaluations to the last improvement",
            lambda result, name: count(result.summary[name].last_improvement),
            "The mean over runs. A small number may mean quick convergence or early stagnation.",
        )


def _success(result: ProblemResult, algorithm: str) -> TableCell:
    if algorithm not in result.attainment:
        return number(None)
    return percent(result.attainment[algorithm].success_rate[-1])


def _ranks_by_budget(view: View, ranks: BudgetCurves) -> ReportTable:
    names = sorted(ranks.values, key=lambda name: ranks.values[name][-1])
    return ReportTable(
        "ranks_by_budget",
        "Mean rank by mean result at each share of the budget",
        ["Algorithm", *(f"{share:.0%}" for share in ranks.shares)],
        [[n, *(rank_cell(rank, len(names), ".2f") for rank in ranks.values[n])] for n in names],
        ["Where budgets differ on a problem, the shares are of the largest."],
        view.problems,
    )
