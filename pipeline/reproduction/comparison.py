"""Whether a stored run agrees with a new computation; docs/reference/packages.md has the rule."""

import json
import math
from enum import Enum
from functools import cache
from typing import Any

import numpy as np

import optcore
from optcore.running.rechecking import recheck
from pipeline.execution.worker.machine import describe_machine
from pipeline.versions import package_versions
from stats.store.dependencies import DISTRIBUTION, decode

Row = dict[str, Any]

TOLERANCE = 1e-6
LEVEL = 0.001

_NUMERICAL = ("optrial", "numpy", "scipy", "numba", "minionpy", "cma", "opfunu", "xsect")
_TRACE = ("evaluations", "best", "violation", "mean_fitness", "diversity")


class Agreement(Enum):
    """How a recomputed run compares with the stored one, in the words of the summary."""

    IDENTICAL = "the same in every digit"
    ROUNDED = "the same apart from rounding"
    BETTER = "another path from the same start, to a better result"
    WORSE = "another path from the same start, to a worse result"


def arithmetic_differences(row: Row) -> list[str]:
    """Return what may make this machine round otherwise than the one that computed a run."""
    if row["rounding"] is None or row["packages"] is None:
        return ["an earlier release made some runs"]
    found = list(_other_versions(row["packages"], row["dependencies"]))
    if row["rounding"] != describe_machine().rounding:
        found.append(f"{row['cpu']} rounds otherwise than this CPU")
    return found


def compare_run(row: Row, result: optcore.Result, sign: float, exact: bool) -> Agreement | str:
    """Return how a recomputed run agrees, or else a sentence on how it differs."""
    now: Row = {"best": result.f, "x": result.x, "violation": result.violation}
    now |= {"evaluations": result.evaluations, "last_improvement": result.last_improvement}
    now |= {f"trace_{name}": getattr(result.trace, name) for name in _TRACE}
    differing = [name for name, value in now.items() if not _identical(row[name], value)]
    if not differing:
        return Agreement.IDENTICAL
    if exact and "best" in differing:
        return f"the stored result is {row['best']!r}, but the run gives {result.f!r}"
    if exact:
        return f"the run gives another {differing[0]} than is stored"
    stored, first = row["trace_best"][0], float(result.trace.best[0])
    if not _close(stored, first):
        return f"the stored run starts at {stored!r}, but this one at {first!r}"
    if _close(row["best"], result.f) and _close(row["violation"], result.violation):
        return Agreement.ROUNDED
    better = (result.violation, sign * result.f) < (row["violation"], sign * row["best"])
    return Agreement.BETTER if better else Agreement.WORSE


def is_one_sided(better: int, worse: int) -> bool:
    """Whether runs that took another path ended on one side more often than chance allows."""
    from scipy.stats import binomtest  # slow to import, and every study imports this module

    return better + worse > 0 and binomtest(better, better + worse).pvalue < LEVEL


def check_record(row: Row, budget: int) -> str | None:
    """Return how a stored run contradicts itself, if it does. This needs no code."""
    if not row["trace_best"] or not _identical(row["best"], row["trace_best"][-1]):
        return f"the stored result {row['best']!r} is not the one that its trace ends with"
    if row["feasible"] != (row["violation"] == 0):
        return "its feasibility contradicts its violation"
    if row["evaluations"] != row["trace_evaluations"][-1] or row["evaluations"] > budget:
        return f"its {row['evaluations']:,} evaluations contradict its trace or its budget"
    return None


def check_point(row: Row, problem: optcore.Problem) -> str | None:
    """Return how a run's best point fails to give its stored values, if it does."""
    problem = problem.for_run(row["seed"])
    found = recheck(problem, row["x"], row["best"], row["violation"], scale=row["trace_best"][0])
    if found.value_changed:
        return f"its best point does not give the stored result {row['best']!r}"
    # Earlier formats had other tolerances for an error near 0.
    if row["packages"] and not _close(row["error"], found.error, 1e-9 * abs(row["best"])):
        return f"the stored error is {row['error']!r}, but its result gives {found.error!r}"
    return None


@cache
def _other_versions(packages: str, dependencies: str | None) -> tuple[str, ...]:
    then = {name: v for name, v in json.loads(packages).items() if name in _NUMERICAL}
    then |= {d.name: v for d, v in decode(dependencies or "[]").items() if d.kind == DISTRIBUTION}
    now = package_versions(then)
    return tuple(
        f"{name} was {version} and is {now.get(name, 'not installed')}"
        for name, version in then.items()
        if now.get(name) != version
    )


def _identical(stored: Any, now: Any) -> bool:
    return np.array_equal(np.asarray(stored, float), np.asarray(now, float), equal_nan=True)


def _close(stored: float | None, now: float | None, floor: float = 0.0) -> bool:
    if _identical(stored, now):
        return True
    if stored is None or now is None:
        return False
    return math.isclose(stored, now, rel_tol=TOLERANCE, abs_tol=floor)
