"""Several inputs as one dataset: the same dataset, however the runs were divided among them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from stats.dataset import (
    RUN_COLUMNS,
    AlgorithmInfo,
    Dataset,
    ProblemInfo,
    ProblemKey,
    Traces,
    natural,
    problem_rows,
)
from stats.errors import InputError
from stats.joining.measures import measure_runs, read_bare_values
from stats.joining.source import RunSource
from stats.joining.study_facts import merge_study_facts
from stats.limits import check_limit

_UNORDERED = ("cec", "published")  # Their problems are shown in natural order.
_RUN = ["algorithm", "problem", "dim", "run"]


def merge(sources: Sequence[RunSource], maximize: bool) -> Dataset:
    """Line the inputs up, refusing whatever would count a run twice or compare unlike numbers."""
    check_limit("runs", sum(len(source.data.runs) for source in sources), "the inputs")
    stated = _stated_problems(sources)
    caveats = [caveat for source in sources for caveat in source.data.caveats]
    caveats += fill_dimensions(sources)
    caveats += read_bare_values(sources, stated)
    runs, traces = _join(sources)
    algorithms = _algorithms(sources, runs)
    given = (
        p.key for source in sources if source.kind not in _UNORDERED for p in source.data.problems
    )
    keys = _in_order(given, problem_rows(runs), lambda key: (natural(key[0]), key[1] or 0))
    check_limit("algorithms", len(algorithms), "the inputs")
    check_limit("problems", len(keys), "the inputs")
    runs, repeats = _without_repeats(_without_unnumbered(runs, sources), sources)
    runs = _sorted(runs, algorithms, keys)

    problems, remarks = measure_runs(runs, traces, sources, stated)
    groups = dict(pair for source in sources for pair in source.groups)
    problems = [replace(p, group=groups.get(p.label, p.group)) for p in problems]
    caveats += remarks
    if maximize and any(not problem.maximize for problem in problems):
        caveats.append(
            "Maximising was asked for, but problems that a study, a log or a CEC result file "
            "defines as minimised are still minimised."
        )
    caveats += _lookalikes(a.label for a in algorithms if "published" not in a.facts)
    caveats += _lookalikes(p.label for p in problems)
    data = Dataset(
        runs[list(RUN_COLUMNS)],
        algorithms,
        tuple(problems),
        traces,
        caveats=tuple(dict.fromkeys(caveats)),
        joining_caveats=(f"Runs stored in more than one study ({repeats}) are counted once.",)
        if repeats
        else (),
    )
    return merge_study_facts(data, [source for source in sources if source.kind == "study"])


def _stated_problems(sources: Sequence[RunSource]) -> dict[ProblemKey, ProblemInfo]:
    """Return the problems that the inputs define, a study's definition before any other."""
    stated: dict[ProblemKey, tuple[ProblemInfo, RunSource]] = {}
    for source in sorted(sources, key=lambda source: source.kind != "study"):
        for problem in source.data.problems:
            first, other = stated.setdefault(problem.key, (problem, source))
            for fact in ("id", "maximize", "optimum", "constrained"):
                if getattr(first, fact) != getattr(problem, fact):
                    raise InputError(
                        f"{problem.label} is not the same problem in {other.name} and "
                        f"{source.name}: its {fact} is {getattr(first, fact)} in one and "
                        f"{getattr(problem, fact)} in the other"
                    )
    return {key: problem for key, (problem, _) in stated.items()}


def fill_dimensions(sources: Sequence[RunSource]) -> list[str]:
    """Give runs without a dimension the only one that their problem has, and return the caveat."""
    if not any(source.data.runs["dim"].hasnans for source in sources):
        return []
    dims: dict[str, set[int]] = {}
    for source in sources:
        for label, dim in problem_rows(source.data.runs):
            if dim is not None:
                dims.setdefault(label, set()).add(dim)
    assumed: set[str] = set()
    for source in sources:
        runs = source.data.runs
        for (label, dim), rows in problem_rows(runs).items():
            if dim is not None or label not in dims:
                continue
            if len(dims[label]) > 1:
                raise InputError(
                    f"{source.place(rows[0])}: {label} has no dim here, and has "
                    f"{' and '.join(map(str, sorted(dims[label])))} elsewhere; state it in a dim "
                    "column, or as with --columns dim=30"
                )
            runs.loc[rows, "dim"] = min(dims[label])
            assumed.update(runs["algorithm"].iloc[rows])
    if not assumed:
        return []
    return [
        f"Runs of {', '.join(sorted(assumed))} state no dimension, and were given the one that "
        "the other runs on the same problem have."
    ]


def _join(sources: Sequence[RunSource]) -> tuple[pd.DataFrame, Traces | None]:
    """Put the runs and traces end to end, noting each run's source and its position there."""
    sizes = [len(source.data.runs) for source in sources]
    runs = pd.concat([source.data.runs for source in sources], ignore_index=True)
    runs["source"] = np.repeat(np.arange(len(sources)), sizes)
    runs["position"] = np.concatenate([np.arange(size) for size in sizes])
    counts = np.array([len(source.data.traces or ()) for source in sources])
    runs["trace"] += np.where(runs["trace"] < 0, 0, np.repeat(counts.cumsum() - counts, sizes))

    pieces = [source.data.traces for source in sources if source.data.traces]
    if len(pieces) < 2:
        return runs, pieces[0] if pieces else None
    lengths = np.concatenate([np.diff(piece.offsets) for piece in pieces])
    arrays: dict[str, Any] = {"offsets": np.concatenate([[0], lengths.cumsum()])}
    for name in (field.name for field in fields(Traces)[1:]):
        blank = 0.0 if name == "violation" else np.nan
        columns = [getattr(piece, name) for piece in pieces]
        if any(column is not None for column in columns):
            arrays[name] = np.concatenate(
                [
                    np.full(len(piece.value), blank) if column is None else column
                    for piece, column in zip(pieces, columns, strict=True)
                ]
            )
    return runs, Traces(**arrays)


def _without_unnumbered(runs: pd.DataFrame, sources: Sequence[RunSource]) -> pd.DataFrame:
    """Drop the empty rows without a run number that stand beside numbered runs.

    Such a row that has a result is refused, since it may be the mean of those runs.
    """
    unnamed = runs["run"] == ""
    if unnamed.any() and not unnamed.all():
        cell, ok = runs.groupby(_RUN[:3], dropna=False).ngroup(), runs["status"] == "ok"
        beside = unnamed & cell.isin(cell[~unnamed & ok])
        if (beside & ok).any():
            row = (beside & ok).idxmax()
            lone, run = runs.loc[row], runs[~unnamed & ok & (cell == cell[row])].iloc[0]
            raise InputError(
                f"{sources[lone['source']].place(lone['position'])}: {lone['algorithm']} on "
                f"{lone['problem']} has no run number, and may be a mean or a duplicate of its "
                f"runs in {sources[run['source']].name}; leave one out, add a run column, or give "
                "the algorithm another name"
            )
        runs = runs[~beside].reset_index(drop=True)
    return runs


def _without_repeats(runs: pd.DataFrame, sources: Sequence[RunSource]) -> tuple[pd.DataFrame, int]:
    """Keep one row per run, and count the results that two studies share.

    A result replaces another input's failed or missing run. Any other repeat is refused.
    """
    kinds = np.array([source.kind for source in sources])[runs["source"]]
    repeated = runs[runs.duplicated(_RUN, keep=False)]
    kept: dict[tuple[Any, ...], Any] = {}
    dropped, shared = [], 0
    ok_first = repeated["status"].map({"ok": 0, "failed": 1, "missing": 2}).argsort(kind="stable")
    for run in repeated.iloc[ok_first].itertuples():
        first = kept.setdefault((run.algorithm, run.problem, str(run.dim), run.run), run)
        if first is run:
            continue
        studies = kinds[first.Index] == kinds[run.Index] == "study"
        if first.source == run.source or (
            run.status == "ok" and not (studies and first.best == run.best)
        ):
            raise InputError(_repeat_message(first, run, sources))
        dropped.append(run.Index)
        shared += run.status == "ok"
    return runs.drop(index=dropped), shared


def _repeat_message(first: Any, second: Any, sources: Sequence[RunSource]) -> str:
    run = f"run {second.run} of " if second.run else ""
    dim = "" if pd.isna(second.dim) else f" (dim {second.dim})"
    if first.source != second.source:
        fix = "leave one out, or give the runs or algorithms different names"
    else:
        fix = "remove one, or tell them apart in a run or dim column"
    return (
        f"{sources[second.source].place(second.position)}: {run}{second.algorithm} on "
        f"{second.problem}{dim} is a duplicate of "
        f"{sources[first.source].place(first.position)}; {fix}"
    )


def _in_order(first: Iterable[Any], present: Iterable[Any], key: Callable[..., Any]) -> list[Any]:
    """Return what is present: in the order of `first`, and the rest sorted."""
    places = {item: place for place, item in enumerate(dict.fromkeys(first))}
    return sorted(present, key=lambda item: (places.get(item, len(places)), key(item)))


def _algorithms(sources: Sequence[RunSource], runs: pd.DataFrame) -> tuple[AlgorithmInfo, ...]:
    known: dict[str, AlgorithmInfo] = {}
    for source in sources:
        for algorithm in source.data.algorithms:
            first = known.setdefault(algorithm.label, algorithm)
            known[algorithm.label] = replace(
                first,
                colour=first.colour or algorithm.colour,
                tuned=first.tuned or algorithm.tuned,
                ablation=_ablation(first, algorithm),
            )
    labels = _in_order(known, runs["algorithm"].unique(), natural)
    return tuple(known.get(label, AlgorithmInfo(label)) for label in labels)


def _ablation(first: AlgorithmInfo, second: AlgorithmInfo) -> Mapping[str, Any]:
    """Return what two inputs say of a variant, which must lack the same components in both."""
    if not (first.ablation and second.ablation):
        return first.ablation or second.ablation
    one, two = first.ablation, second.ablation
    if (one["of"], set(one["without"])) != (two["of"], set(two["without"])):
        raise InputError(
            f"{first.label} lacks other components in one study than in another; ablate the same "
            f"ones in both, or give {one['of']} another label in one"
        )
    return max(one, two, key=lambda record: (len(record["components"]), record["components"]))


def _sorted(
    runs: pd.DataFrame, algorithms: Sequence[AlgorithmInfo], keys: Sequence[ProblemKey]
) -> pd.DataFrame:
    problem, rows = np.empty(len(runs), dtype=int), problem_rows(runs)
    for place, key in enumerate(keys):
        problem[rows[key]] = place
    algorithm = pd.Index([a.label for a in algorithms]).get_indexer(runs["algorithm"])
    run = pd.Index(sorted(runs["run"].unique(), key=natural)).get_indexer(runs["run"])
    runs = runs.iloc[np.lexsort((run, algorithm, problem))].reset_index(drop=True)
    runs.loc[runs["run"] == "", "run"] = "1"
    return runs


def _lookalikes(labels: Iterable[str]) -> list[str]:
    """Return a caveat for each set of labels that may be spellings of one name."""
    plain = {
        label: re.sub(r"[\s_]|\.$", "", unicodedata.normalize("NFKC", label).casefold())
        for label in sorted(set(labels))
    }
    return [
        " and ".join(f'"{label}"' for label in plain if plain[label] == form)
        + " differ only in letter case, spacing or a full stop, and are treated as different."
        for form, count in Counter(plain.values()).items()
        if count > 1
    ]
