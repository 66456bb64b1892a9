"""The across-problem analysis repeated by study part, dimension and function group."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from stats.analysis.across_problems.friedman import Friedman, friedman, ranked_on
from stats.analysis.across_problems.sign_counts import SignCount, sign_counts
from stats.analysis.across_problems.signed_rank import Comparison, compare_pairs
from stats.analysis.across_problems.verdict import Decision, Verdict, decide
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.signs import Family
from stats.analysis.samples import in_order
from stats.dataset import Dataset, ProblemKey

Subset = tuple[str, str, list[ProblemResult], list[str]]


@dataclass(frozen=True)
class Breakdown:
    """The ranking and tests on one subset of the problems.

    `kind` is part, dimension, group, or coverage: the algorithms that ran on every problem. Where a
    study's parts have different algorithms, dimensions and groups are taken part by part. Results
    that belong to no part, such as outside rivals', enter every part that has their problem.
    """

    kind: str
    name: str
    run_ranks: dict[str, float]
    places: dict[str, int]
    verdict: list[Verdict]
    sign_counts: list[SignCount]
    friedman: Friedman
    signed_rank: list[Comparison]
    decision: Decision = field(metadata=NOT_IN_JSON)
    problems: list[ProblemResult] = field(metadata=NOT_IN_JSON)


def breakdowns(
    problems: list[ProblemResult], dataset: Dataset, control: str | None, family: Family
) -> list[Breakdown]:
    """Return the ranking and the tests on each subset of the problems."""
    parts = list(_parts(problems, dataset))
    subsets = [*parts, *_coverage(problems)]
    everyone = algorithms_on(problems)
    if parts and len(ranked_on(problems, everyone)) < len(problems):
        for _, name, members, algorithms in parts:
            subsets += _by_trait(members, algorithms, f"{name}, ")
    else:
        subsets += _by_trait(problems, everyone, "")
    found = []
    for kind, name, members, algorithms in subsets:
        if not algorithms:
            continue
        decision = decide(members, algorithms, family)
        found.append(
            Breakdown(
                kind=kind,
                name=name,
                run_ranks=dict(decision.ranks),
                places=decision.places,
                verdict=decision.verdicts,
                sign_counts=sign_counts(members, algorithms, family),
                friedman=friedman(members, algorithms, control, family.alpha),
                signed_rank=compare_pairs(members, algorithms, family.alpha),
                decision=decision,
                problems=members,
            )
        )
    return found


def algorithms_on(problems: Sequence[ProblemResult]) -> list[str]:
    """Return the algorithms with results on any of these problems."""
    return in_order(name for result in problems for name in result.summary)


def entrants_on(problems: Sequence[ProblemResult]) -> list[str]:
    """Return the algorithms with a rank on any of these problems, if only for failed runs."""
    return in_order(name for result in problems for name in result.ranks)


def _parts(problems: list[ProblemResult], dataset: Dataset) -> Iterator[Subset]:
    cells: dict[str, list[tuple[str, ProblemKey]]] = defaultdict(list)
    for key, cell in dataset.cells.items():
        if cell.part is not None:
            cells[str(cell.part)].append(key)
    in_parts = {key for keys in cells.values() for key in keys}
    for part in in_order(cells):
        names, keys = map(set, zip(*cells[part], strict=True))
        members = [result for result in problems if result.info.key in keys]
        outside = {n for r in members for n in r.ranks if (n, r.info.key) not in in_parts}
        algorithms = [name for name in entrants_on(members) if name in names | outside]
        if (len(members), algorithms) != (len(problems), algorithms_on(problems)):
            yield "part", part, members, algorithms


def _coverage(problems: list[ProblemResult]) -> Iterator[Subset]:
    everyone = algorithms_on(problems)
    complete = [name for name in everyone if len(ranked_on(problems, [name])) == len(problems)]
    if 1 < len(complete) < len(everyone):
        yield "coverage", "algorithms run on every problem", problems, complete


def _by_trait(
    problems: list[ProblemResult], algorithms: list[str], prefix: str
) -> Iterator[Subset]:
    subsets: dict[str, dict[str, list[ProblemResult]]] = {"dimension": {}, "group": {}}
    for result in problems:
        if result.dim is not None:
            subsets["dimension"].setdefault(f"D = {result.dim}", []).append(result)
        if result.info.group:
            subsets["group"].setdefault(result.info.group, []).append(result)
    for kind, by_name in subsets.items():
        for name in in_order(by_name):
            members = by_name[name]
            if 1 < len(members) < len(problems):
                present = [label for label in entrants_on(members) if label in algorithms]
                yield kind, prefix + name, members, present
