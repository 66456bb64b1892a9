"""The ranking within each study part, dimension and function group."""

from collections.abc import Iterator

from optcore.wording import counted, listed
from stats.analysis.across_problems.breakdowns import Breakdown
from stats.report.content import Block, Fold, Section, Text
from stats.report.sections.head_to_head import matrix, signed_rank, verdicts
from stats.report.sections.ranking import by_mean_result, by_runs
from stats.report.table import ReportTable, TableCell, number, rank_cell
from stats.report.view import View


def breakdowns(view: View) -> Section | None:
    subsets = [b for b in view.analysis.breakdowns if len(b.friedman.mean_ranks) > 1]
    if not subsets:
        return None
    blocks: list[Block] = []
    for kind in "dimension", "group":
        if chosen := [
            subset for subset in subsets if subset.kind == kind and subset.friedman.problems
        ]:
            blocks.append(_overview(view, kind, chosen))
    return Section("Subsets", [*blocks, *(_fold(view, subset) for subset in subsets)])


def _overview(view: View, kind: str, subsets: list[Breakdown]) -> ReportTable:
    order = [n for n in view.analysis.decision.order if any(n in s.decision.ranks for s in subsets)]
    return ReportTable(
        f"ranks_by_{kind}",
        f"Mean rank of a run by {'function group' if kind == 'group' else kind}",
        ["Algorithm", *(f"{subset.name} ({subset.friedman.problems})" for subset in subsets)],
        [[name, *(_mean_rank(subset, name) for subset in subsets)] for name in order],
        [
            "Lower is better. The number of problems is in brackets.",
            *_coverage(view, kind, subsets),
        ],
        [result for subset in subsets for result in subset.problems],
    )


def _coverage(view: View, kind: str, subsets: list[Breakdown]) -> Iterator[str]:
    covered = {result.info.key for subset in subsets for result in subset.decision.common}
    if absent := [result.title for result in view.problems if result.info.key not in covered]:
        yield (
            f"This covers {len(covered)} of the {len(view.problems)} problems, and leaves out "
            f"{listed(absent, 4)}. A {kind} needs two problems, and is ranked on those that all "
            "its algorithms ran."
        )


def _mean_rank(subset: Breakdown, name: str) -> TableCell:
    ranking = subset.run_ranks
    if name not in ranking:
        return number(None)
    return rank_cell(ranking[name], len(ranking), ".2f")._replace(bold=subset.places[name] == 1)


def _fold(view: View, subset: Breakdown) -> Fold:
    friedman, name, problems = subset.friedman, subset.name, subset.problems
    blocks: list[Block] = []
    if friedman.problems < len(problems):
        shared = f"{friedman.problems} of these {len(problems)} problems"
        blocks.append(
            Text(f"Every algorithm has results on {shared}; ranks cover only those.", warning=True)
        )
    hint = "no common problem"
    decision, more = subset.decision, list[Block]()
    if decision.ranks:
        blocks += by_runs(view, decision, friedman, name)
        more.append(by_mean_result(view, friedman, decision.common, name))
        first = (
            f"first: {view.listed(decision.first, 3)}" if decision.feasible else "no feasible run"
        )
        hint = f"{counted(friedman.problems, 'problem')}; {first}"
    blocks.append(matrix(view, decision, subset.sign_counts, subset.signed_rank, name))
    if len(problems) > 1:
        more += [
            verdicts(view, decision, name),
            signed_rank(view, subset.signed_rank, problems, name),
        ]
    blocks.append(
        Fold("Tests, and the ranking by mean result", more, "not adjusted across subsets")
    )
    prefix = {"part": "Part: ", "group": "Group: ", "coverage": "Only the "}.get(subset.kind, "")
    return Fold(
        prefix + name, blocks, hint, open=subset.kind == "part" and not view.analysis.ranking()
    )
