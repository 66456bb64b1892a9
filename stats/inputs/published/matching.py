"""Setting a competition's figures beside other results, or refusing where they do not compare."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from optcore.suites import SUITES, locate
from optcore.wording import listed, ranges
from stats.dataset import AlgorithmInfo, ProblemInfo, problem_rows
from stats.errors import InputError
from stats.inputs.published.competitions import Competition
from stats.inputs.published.reader import competition_of
from stats.joining.source import RunSource

_EARLY, _LATER = "cec2020_early", "cec2020"
_OVERSHOOT = 1.05  # A last generation may end beyond the budget.

_Ours = tuple[RunSource, ProblemInfo, pd.DataFrame]
"""An input, one of its problems, and its runs on that."""


def match_published(sources: Sequence[RunSource]) -> list[RunSource]:
    """Keep the published figures on the problems that the other inputs have, if there are any."""
    if all(source.kind != "published" for source in sources):
        return list(sources)
    ours = [each for source in sources if source.kind != "published" for each in _problems(source)]
    return [_matched(source, ours) if source.kind == "published" else source for source in sources]


def _problems(source: RunSource) -> Iterator[_Ours]:
    stated = {problem.key: problem for problem in source.data.problems}
    for key, rows in problem_rows(source.data.runs).items():
        yield source, stated.get(key, ProblemInfo(*key)), source.data.runs.iloc[rows]


def _matched(published: RunSource, ours: Sequence[_Ours]) -> RunSource:
    _, competition = competition_of(published.name)
    runs, problems = published.data.runs, published.data.problems
    kept = runs
    if ours:
        pairs = list(_pairs(published, competition, ours))
        runs = pd.concat([rows.assign(problem=own.label) for own, rows in pairs], ignore_index=True)
        runs = runs.drop_duplicates(["algorithm", "problem", "dim"], ignore_index=True)
        kept = pd.concat(rows for _, rows in pairs)
        stated = {problem.key: problem for problem in problems}
        problems = tuple(
            replace(stated[key], label=own.label, id=own.id or own.label)
            for own, rows in pairs
            for key in problem_rows(rows)
            if key in stated
        )
    facts = {"published": competition.title}
    data = replace(
        published.data,
        runs=runs,
        problems=problems,
        algorithms=tuple(AlgorithmInfo(name, facts=facts) for name in runs["algorithm"].unique()),
        caveats=(
            f"The figures of the {competition.title} entries are computed from "
            f"{competition.source}. The entrants knew these problems, and may have tuned on them.",
            *_omissions(competition, kept, ours),
            *_unknown_budgets(ours),
        ),
    )
    return replace(published, data=data)


def _pairs(
    published: RunSource, competition: Competition, ours: Sequence[_Ours]
) -> Iterator[tuple[ProblemInfo, pd.DataFrame]]:
    """Yield each of our problems that the entries ran, with their rows. There must be one."""
    runs = published.data.runs
    by_label = dict(list(runs.groupby("problem")))
    other_dims, found = set(), False
    for source, problem, own in ours:
        label = _as_entries_ran_it(published, competition, problem)
        rows = by_label.get(label, by_label.get(problem.label))
        if rows is None:
            continue
        if problem.dim is not None:
            rows = rows[rows["dim"] == problem.dim]
        if rows.empty:
            other_dims.add(problem.dim or 0)
            continue
        _check_conditions(published, source, problem, own, rows["budget"])
        found = True
        yield problem, rows
    if not found:
        raise _nothing_shared(published, competition, ours, other_dims)
    if unmatched := sorted(other_dims - set(runs["dim"])):
        published.account.note(f"it has no figures at D = {listed(map(str, unmatched))}")


def _as_entries_ran_it(published: RunSource, competition: Competition, problem: ProblemInfo) -> str:
    """Return the problem's id in the entries' suite. CEC 2020's editions share most functions."""
    id = problem.id or problem.label
    suite, _, name = id.partition("/")
    if (competition.suite, suite) != (_EARLY, _LATER):
        return id
    if any(caveat.applies(name, problem.dim) for caveat in SUITES[_LATER].caveats):
        raise InputError(
            f"{published.name}: the entries ran an earlier edition of CEC 2020, in which {id} is "
            f"another function; run problems={_EARLY}, or leave that function out"
        )
    return f"{_EARLY}/{name}"


def _check_conditions(
    published: RunSource,
    source: RunSource,
    problem: ProblemInfo,
    own: pd.DataFrame,
    theirs: pd.Series,
) -> None:
    """Refuse runs that had other bounds or another budget than the entries."""
    where = problem.label + (f" at D = {problem.dim}" if problem.dim else "")
    if problem.own_bounds:
        raise InputError(
            f"{published.name}: {source.name} sets its own bounds on {where}, so it is not the "
            "problem that the entries ran"
        )
    budget = int(theirs.max())
    spent = own["evaluations"].where(own["evaluations"] > _OVERSHOOT * budget)
    stated = own["budget"].fillna(spent).dropna()
    if theirs.nunique() == 1 and len(others := stated[stated != budget]):
        raise InputError(
            f"{published.name}: the entries had a budget of {budget:,} evaluations on {where}, and "
            f"{own['algorithm'][others.index[0]]} in {source.name} has {others.iloc[0]:,.0f}; "
            "results at different budgets do not compare, so use the competition's"
        )


def _nothing_shared(
    published: RunSource, competition: Competition, ours: Sequence[_Ours], other_dims: set[int]
) -> InputError:
    runs = published.data.runs
    if other_dims:
        theirs = listed(map(str, sorted(runs["dim"].unique())))
        cause = (
            f"it has no figures for these problems at D = {listed(map(str, sorted(other_dims)))}; "
            f"the dimensions that it has are {theirs}"
        )
    else:
        labels = listed(dict.fromkeys(problem.label for _, problem, _ in ours), 3)
        cause = f"it has figures on {competition.suite}, and none on {labels}"
        if not any("/" in problem.label for _, problem, _ in ours):
            cause += f"; if those are of that suite, pass --cec-suite {competition.suite}"
    return InputError(
        " ".join([f"{published.name}: {cause}.", *_omissions(competition, runs, ours)])
    )


def _omissions(
    competition: Competition, runs: pd.DataFrame, ours: Sequence[_Ours]
) -> Iterator[str]:
    """Say which figures of these entries are left out, on our problems if we have any."""
    places = [(locate(problem.id or problem.label), problem.dim) for _, problem, _ in ours]
    suites = {competition.suite, competition.suite.removesuffix("_early")}
    asked = {(at.number, dim) for at, dim in places if at and at.suite.name in suites}
    present = set(runs["algorithm"])
    for entries, functions, reason, only_dim in competition.omissions:
        if ours:
            wanted = {number for number, dim in asked if only_dim in (None, dim)}
            functions = tuple(sorted(wanted.intersection(functions)))
        if functions and (names := [entry for entry in entries if entry in present]):
            at = f" at D = {only_dim}" if only_dim else ""
            noun = "function" if len(functions) == 1 else "functions"
            yield (
                f"The figures of {listed(names)} on {noun} {ranges(functions)}{at} are left out, "
                f"because {reason}."
            )


def _unknown_budgets(ours: Sequence[_Ours]) -> Iterator[str]:
    names = {name for *_, own in ours for name in own["algorithm"][own["budget"].isna()]}
    if names:
        yield (
            f"The results of {listed(sorted(names), 6)} state no budget. They compare with a "
            "competition's figures only if they had its budget."
        )
