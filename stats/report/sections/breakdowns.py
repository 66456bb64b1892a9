"""The ranking within each study part, dimension and function group."""

from optcore.wording import counted
from stats.analysis.across_problems.breakdowns import Breakdown
from stats.report.content import (
    Block,
    Fold,
    ReportTable,
    Section,
    TableCell,
    Text,
    number,
    rank_cell,
)
from stats.report.sections.head_to_head import matrix, signed_rank, verdicts
from stats.report.sections.ranking import by_mean_result, by_runs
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
        f"Mean ranks by {'function group' if kind == 'group' else kind}",
        ["Algorithm", *(f"{subset.name} ({subset.friedman.problems})" for subset in subsets)],
        [[name, *(_mean_rank(subset, name) for subset in subsets)] for name in order],
        ["By mean result; lower is better. The number of problems is in brackets."],
        [result for subset in subsets for result in subset.problems],
    )


def _mean_rank(subset: Breakdown, name: str) -> TableCell:
    ranking = dict(subset.friedman.ranking())
    if name not in ranking:
        return number(None)
    return rank_cell(ranking[name], len(ranking), ".2f")._replace(
        bold=ranking[name] == min(ranking.values())
    )


def _fold(view: View, subset: Breakdown) -> Fold:
    friedman, name, problems = subset.friedman, subset.name, subset.problems
    blocks: list[Block] = []
    if friedman.problems < len(problems):
        shared = f"{friedman.problems} of these {len(problems)} problems"
        blocks.append(
            Text(f"Every algorithm has results on {shared}; ranks cover only those.", True)
        )
    hint = "no common problem"
    decision, more = subset.decision, list[Block]()
    if decision.ranks:
        blocks += by_runs(view, decision, friedman, name)
        more.append(by_mean_result(view, friedman, decision.common, name))
        best = min(decision.ranks.values())
        leaders = view.listed((label for label, rank in decision.ranks.items() if rank == best), 3)
        hint = f"{counted(friedman.problems, 'problem')}; first: {leaders}"
    blocks.append(matrix(view, decision, subset.signed_rank, name))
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
