"""Signs that some runs were not the fair, independent trials that the tests take them for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from optcore.wording import counted, listed, span
from stats.analysis.audit.copied_runs import Copies, solved
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.samples import in_order, problem_title
from stats.dataset import Dataset, ProblemInfo, natural

LEAST_SPENT = 0.9
"""The share of its budget that a run must use, unless it solves the problem."""
MOST_OUTSIDE = 0.1
"""The share of an algorithm's points on a problem that may lie outside the box."""

_MEANINGS = {
    "value_changed": (
        "A best point gave another result when evaluated again",
        "Those results cannot be trusted until the cause is found. If the model is noisy, say so "
        "with noisy=True.",
    ),
    "identical_runs": (
        "Runs with different seeds are identical",
        "Each group of them counts as one run. Look for a fixed seed in the algorithm; one that is "
        "deterministic by design needs only one run.",
    ),
    "first_population_only": (
        "The budget ended inside the first population",
        "Those results are of a starting sample and not of the method, so the verdicts leave them "
        "out. Raise the budget, or set a smaller population.",
    ),
    "tuned_on_test": (
        "Settings were tuned on problems of this test",
        "Results there say how well those settings fit these problems, and flatter the algorithm "
        "as a guide to others.",
    ),
    "budget_unspent": (
        "Runs stopped well short of the budget without reaching a known optimum",
        "They are compared with runs that could use all of it.",
    ),
    "outside_box": (
        "Many points were outside the box",
        "Each got the value of the nearest point inside, which may not be the algorithm's own "
        "rule.",
    ),
    "failed_evaluations": (
        "Some evaluations failed",
        "They count against the budget and score worst, so the search avoided those points.",
    ),
    "mixed_machines": (
        "Runs were made on machines that round differently",
        "They are valid trials, but one machine will not repeat all their digits.",
    ),
}
_NAMED = 3  # algorithms in a caveat, and problems for each; the report's table has all


@dataclass(frozen=True)
class AuditEntry:
    """One kind of finding for one algorithm on one problem; `detail` gives its extent."""

    kind: str
    algorithm: str
    problem: str
    dim: int | None
    detail: str = field(metadata=NOT_IN_JSON)


def audit(dataset: Dataset, copies: Copies) -> list[AuditEntry]:
    """Examine the finished runs. An input that does not record something raises no alarm on it."""
    machines = dataset.runs["rounding"][dataset.runs["status"] == "ok"].value_counts()
    machines = machines.drop("", errors="ignore").sort_index()
    usual = str(machines.idxmax()) if len(machines) else ""
    led_back = {info.label for info in dataset.algorithms if info.facts.get("led_back")}
    tuned = {info.label: info.tuned["problems"] for info in dataset.algorithms if info.tuned}
    found = []
    for info, table in dataset.by_problem():
        table = table[(table["status"] == "ok") & ~table["printed"]]
        for kind, suspects, describe in _checks(table, info, copies, usual):
            exempt = led_back if kind == "outside_box" else ()
            for name in set(table["algorithm"][suspects]).difference(exempt):
                own = table["algorithm"] == name
                if detail := describe(table[own], table[own & suspects]):
                    found.append(AuditEntry(kind, name, info.label, info.dim, detail))
        found += _tuned_on(info, set(table["algorithm"]), tuned)
    kinds = list(_MEANINGS)
    return sorted(
        found,
        key=lambda e: (kinds.index(e.kind), natural(e.algorithm), natural(e.problem), e.dim or 0),
    )


def _tuned_on(
    info: ProblemInfo, present: set[str], tuned: Mapping[str, Mapping[str, list[int]]]
) -> Iterator[AuditEntry]:
    """Find the algorithms whose search has seen this problem, in whatever dimension."""
    for name in present & tuned.keys():
        if (dims := tuned[name].get(info.id or "", tuned[name].get(info.label))) is not None:
            detail = f"tuned on it at D = {listed(map(str, dims))}" if dims else "tuned on it"
            yield AuditEntry("tuned_on_test", name, info.label, info.dim, detail)


Check = tuple[str, pd.Series, Callable[[pd.DataFrame, pd.DataFrame], str | None]]
"""A kind, the runs that it may concern, and its detail from an algorithm's runs and those."""


def _checks(table: pd.DataFrame, info: ProblemInfo, copies: Copies, usual: str) -> Iterator[Check]:
    def identical(runs: pd.DataFrame, _: pd.DataFrame) -> str:
        groups = copies[runs["algorithm"].iloc[0], info.key]
        if len(groups[0]) == len(runs):
            return f"all {len(runs)} runs"
        return "runs " + listed(
            (" = ".join(group[:6]) + (" = …" if len(group) > 6 else "") for group in groups), 4
        )

    def unspent(runs: pd.DataFrame, short: pd.DataFrame) -> str:
        return (
            f"{_some(short, runs)} used {span(short['evaluations'])} of {span(short['budget'])} "
            "evaluations"
        )

    def outside(runs: pd.DataFrame, _: pd.DataFrame) -> str | None:
        share = runs["outside_box"].sum() / runs["evaluations"][runs["outside_box"].notna()].sum()
        return f"{share:.0%} of its points" if share > MOST_OUTSIDE else None

    def failed(runs: pd.DataFrame, _: pd.DataFrame) -> str:
        spent = int(runs["evaluations"].sum())
        return f"{runs['failed_evaluations'].sum():,.0f} of {counted(spent, 'evaluation')}"

    def changed(runs: pd.DataFrame, some: pd.DataFrame) -> str:
        first = some.iloc[0]
        return f"{_some(some, runs)}. Run {first['run']}: {first['value_changed'].rstrip('.')}"

    yield "value_changed", table["value_changed"] != "", changed
    copied = [name for name, key in copies if key == info.key]
    yield "identical_runs", table["algorithm"].isin(copied), identical
    yield (
        "first_population_only",
        table["first_population_only"],
        lambda runs, short: f"{_some(short, runs)} of {span(short['budget'])} evaluations",
    )
    yield (
        "budget_unspent",
        ~solved(table, info) & (table["evaluations"] < LEAST_SPENT * table["budget"]),
        unspent,
    )
    yield "outside_box", table["outside_box"] > MOST_OUTSIDE * table["evaluations"], outside
    yield "failed_evaluations", table["failed_evaluations"] > 0, failed
    yield (
        "mixed_machines",
        ~table["rounding"].isin(["", usual]),
        lambda runs, odd: f"{_some(odd, runs)} not on the study's usual kind of machine",
    )


def _some(some: pd.DataFrame, runs: pd.DataFrame) -> str:
    return f"{len(some)} of {counted(len(runs), 'run')}"


def headline(kind: str) -> str:
    return _MEANINGS[kind][0]


def audit_caveats(entries: Sequence[AuditEntry], names: Mapping[str, str]) -> Iterator[str]:
    """Yield one caveat for each kind that was found."""
    for kind, (finding, consequence) in _MEANINGS.items():
        own = [entry for entry in entries if entry.kind == kind]
        places = []
        for index, label in enumerate(in_order(entry.algorithm for entry in own)):
            first, *others = (entry for entry in own if entry.algorithm == label)
            detail = first.detail.partition(". ")[0] if index else first.detail
            more = f" and on {counted(len(others), 'other problem')}" if others else ""
            where = f" on {problem_title(first.problem, first.dim)} ({detail}){more}"
            places.append(names[label] + where if index < _NAMED else names[label])
        if places:
            rest = f"; also {listed(places[_NAMED:], 12)}" if len(places) > _NAMED else ""
            yield f"{finding}: {'; '.join(places[:_NAMED])}{rest}. {consequence}"
