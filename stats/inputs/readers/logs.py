"""What the loggers of IOHprofiler and COCO have in common: runs, each with a curve of its steps."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stats.dataset import Dataset, ProblemInfo, Traces, run_table
from stats.errors import InputError
from stats.inputs.formats.grid import read_text
from stats.inputs.vocabulary import clean_name
from stats.joining.builtin import described
from stats.joining.measures import zero_solved
from stats.joining.source import Account, RunSource
from stats.limits import check_limit

Curve = NDArray[np.float64]
"""Rows of an evaluation count and a value."""

NO_VALUE = float(np.finfo(float).max)
"""Stands in a log, with the worse sign, where a run has no feasible value."""

_PLACEHOLDERS = ("", "algorithm_name", "alg", "algorithm", "put algorithm name")
_HEADER = re.compile(r'^[ \t]*(?:%|"?(?:function )?evaluation).*\n?', re.MULTILINE)


class RunFromLog(NamedTuple):
    name: str
    value: float
    evaluations: int
    found: float | None
    budget: float = np.nan
    violation: float = 0.0


@dataclass(frozen=True)
class Log:
    """The runs of an algorithm on a problem. `curves` has one for each run, or none."""

    path: Path
    algorithm: str
    about: str
    problem: str
    dim: int
    measure: str
    maximize: bool
    runs: Sequence[RunFromLog]
    curves: Sequence[Curve]


def read_curves(
    path: Path, folder: Path, runs: int, encoding: str | None, account: Account
) -> list[Curve]:
    """Read a data file, in which a header opens each run. Return none if it has too few."""
    if not path.is_file() or not path.resolve().is_relative_to(folder.resolve()):
        account.note(f"{path} is not in the folder, so its runs have no curves")
        return []
    text = read_text(path, encoding)[0]
    header = _HEADER.search(text)
    names = header[0].split() if header else []
    column = names.index("raw_y") if "raw_y" in names else 2
    try:
        blocks = (block.strip().split("\n") for block in _HEADER.split(text) if block.strip())
        curves = [np.loadtxt(block, usecols=(0, column), ndmin=2) for block in blocks]
    except ValueError:
        curves = []
    # The last curve may be of a run that was cut short, and that the list of runs lacks.
    if len(curves) not in (runs, runs + 1) or not all(np.isfinite(c[:, 0]).all() for c in curves):
        account.note(f"{path} does not hold the steps of its {runs} runs, so they have no curves")
        return []
    return curves[:runs]


def log_sources(logs: Sequence[Log], bare_measure: str, account: Account) -> list[RunSource]:
    """Return a source for each algorithm's runs on each problem.

    `bare_measure` is for the minimised logs that do not say what their values are.
    """
    check_limit("runs", sum(len(log.runs) for log in logs), account.name)
    logs = [log for log in logs if log.runs]
    if not logs:
        raise InputError(f"{account.name} holds no finished run")
    labels = _algorithms(logs, account)
    spent: dict[tuple[str, int], int] = {}
    for log, label in zip(logs, labels, strict=True):
        most = max(run.evaluations for run in log.runs)
        spent[label, log.dim] = max(most, spent.get((label, log.dim), 1))
    seen: Counter[tuple[Any, ...]] = Counter()
    sources = []
    for log, label in zip(logs, labels, strict=True):
        if log.measure == "value" and not log.maximize:
            log = replace(log, measure=bare_measure)
        names = []
        for run in log.runs:
            seen[key := (label, log.problem, log.dim, run.name)] += 1
            names.append(run.name if seen[key] == 1 else f"{run.name} ({seen[key]})")
        sources.append(_source(log, label, names, spent[label, log.dim], account))
    return sources


def _algorithms(logs: Sequence[Log], account: Account) -> list[str]:
    """Name the algorithms, keeping apart those that share a name but not their description."""
    abouts: dict[str, set[str]] = {}
    folders: dict[tuple[str, str, int], set[Path]] = {}
    for log in logs:
        abouts.setdefault(log.algorithm, set()).add(log.about)
    labels = []
    for log in logs:
        label = log.algorithm
        if label.lower() in _PLACEHOLDERS:
            label = log.path.resolve().parent.name
            account.roles["algorithm"] = "the folder's name, where the log has none"
        elif len(abouts[label]) > 1 and log.about:
            label = f"{label} ({log.about})"
        labels.append(clean_name(label))
        folders.setdefault((labels[-1], log.problem, log.dim), set()).add(log.path.parent)
    for label in sorted({key[0] for key, places in folders.items() if len(places) > 1}):
        account.caveats.append(
            f"Several folders log runs under the name {label}; they were pooled."
        )
    return labels


def _source(log: Log, label: str, names: Sequence[str], spent: int, account: Account) -> RunSource:
    values = np.array([run.value for run in log.runs])
    sign = -1 if log.maximize else 1
    values[~(sign * values < NO_VALUE)] = sign * np.inf
    violations = np.array([run.violation for run in log.runs])
    columns = {
        "algorithm": label,
        "problem": log.problem,
        "dim": log.dim,
        "run": names,
        log.measure: values,
        "feasible": violations == 0,
        "violation": violations,
        "evaluations": [run.evaluations for run in log.runs],
        "last_improvement": np.array([run.found for run in log.runs], dtype=float),
        "budget": [spent if np.isnan(run.budget) else run.budget for run in log.runs],
    }
    traces = None
    if log.curves:
        curves = [_improvements(*pair, sign) for pair in zip(log.curves, log.runs, strict=True)]
        points = np.concatenate(curves)
        floor = described(log.problem, log.dim).stop_error if log.measure == "error" else None
        offsets = np.cumsum([0, *map(len, curves)])
        unknown = np.isinf(points[:, 1])
        traces = Traces(
            offsets,
            points[:, 0].astype(np.int64),
            zero_solved(points[:, 1], floor),
            np.where(unknown, np.inf, 0.0) if unknown.any() else None,
        )
        columns["trace"] = np.arange(len(curves))
    problems = (ProblemInfo(log.problem, log.dim, maximize=True),) if log.maximize else ()
    data = Dataset(run_table(columns), (), problems, traces)
    return RunSource(str(log.path), "log", data, account=account)


def _improvements(curve: Curve, run: RunFromLog, sign: int) -> Curve:
    """Keep the steps at which the best value so far changes, ending with the run's own result."""
    curve = curve[np.argsort(curve[:, 0], kind="stable")]
    if run.found is not None and not run.violation:
        curve = np.vstack([curve[curve[:, 0] < run.found], [run.found, run.value]])
    losses = np.where(sign * curve[:, 1] < NO_VALUE, sign * curve[:, 1], np.inf)
    if not run.violation:
        losses = np.fmax(losses, sign * run.value)  # a data file rounds its values
    best = np.minimum.accumulate(losses)
    changes = np.append(True, best[1:] < best[:-1])
    return np.column_stack([curve[changes, 0], sign * best[changes]])
