"""The `check` command: recompute one design and judge it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from optcore.cli import layout
from optcore.cli.printed_design import read_values
from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.problem import Problem
from optcore.problems import STRUCTURE_SUFFIXES, get_problem, problem_dims
from optcore.rounding import feasible_within_rounding
from optcore.wording import listed

_MOST_SHOWN_IN_FULL = 30
_TIGHTEST_OF_A_KIND = 5
_MOST_NAMED = 6
_BEYOND_ROUNDING = 0.02
_OUT_OF_BOUNDS, _OFF_GRID = "out of bounds", "off the grid"


def report(problem_id: str, words: Sequence[str], *, every_constraint: bool = False) -> str:
    """Return the report on a design, evaluated exactly as given: no clipping or snapping."""
    values = read_values(" ".join(words))
    problem = _problem_for(problem_id, len(values))
    x = problem.encode(values)
    printed = [values[name] for name in problem.space.names] if isinstance(values, dict) else values
    with np.errstate(all="ignore"):
        design, faults = problem.describe(x), faults_of(problem, x)
    constraints = design["constraints"]
    reasons = _violations(constraints)
    if reasons and not faults:
        reasons += _rounding(problem, x, printed, max(constraints.values()))
    if faults:
        reasons.append(f"Values that are not allowed: {listed(faults, _MOST_NAMED)}.")
    summary = [
        ("Objective", layout.objective(problem, design["objective"])),
        ("Best known", _against_best(problem, design["objective"], feasible=not reasons)),
        ("Bounds", _with_fault(faults, _OUT_OF_BOUNDS) or "inside the bounds"),
        ("Grid", _with_fault(faults, _OFF_GRID) or _on_grid(problem)),
        ("Verdict", "infeasible" if reasons else "feasible"),
        *(("", reason) for reason in reasons),
    ]
    variables = [
        (name, layout.exact(value), layout.allowed(problem.space, index), faults.get(name, ""))
        for index, (name, value) in enumerate(design["variables"].items())
    ]
    return layout.paragraphs(
        [
            [layout.heading(problem)],
            layout.table([("variable", "value", "allowed", ""), *variables]),
            _margins(constraints, every_constraint, ratios=design["drawing"] is not None),
            layout.table(summary, indent=0),
            layout.note(problem),
        ]
    )


def _problem_for(problem_id: str, count: int) -> Problem:
    """Return the problem. Of several dimensions, the number of values chooses one."""
    if problem_id.lower().endswith(STRUCTURE_SUFFIXES):
        return get_problem(problem_id)
    dims = problem_dims(problem_id)
    if dims and len(dims) == 1:
        return get_problem(problem_id)
    if not count or (dims and count not in dims):
        counts = f"{', '.join(map(str, dims[:-1]))} or {dims[-1]}" if dims else "one or more"
        raise ConfigError(f"{problem_id} takes {counts} values, got {count}")
    return get_problem(problem_id, count)


def faults_of(problem: Problem, x: Array) -> dict[str, str]:
    """The variables that have a value they may not take, and why."""
    outside = (x < problem.lower) | (x > problem.upper)
    off_grid = ~np.isclose(x, problem.space.snap(x[None])[0], rtol=1e-12, atol=0)
    return {
        problem.space.names[index]: _OUT_OF_BOUNDS if outside[index] else _OFF_GRID
        for index in np.flatnonzero(outside | off_grid)
    }


def _with_fault(faults: Mapping[str, str], fault: str) -> str:
    names = [name for name in faults if faults[name] == fault]
    return f"{fault}: {listed(names, _MOST_NAMED)}" if names else ""


def _on_grid(problem: Problem) -> str:
    return "on the grid" if len(problem.space.discrete) else "none: all variables are continuous"


def _tightest_first(constraints: Mapping[str, float]) -> list[str]:
    return sorted(constraints, key=lambda name: -np.nan_to_num(constraints[name], nan=math.inf))


def _violations(constraints: Mapping[str, float]) -> list[str]:
    """Sentences that say which constraints are violated; none if all are met."""
    violated = [name for name in _tightest_first(constraints) if not constraints[name] <= 0]
    if not violated:
        return []
    worst = constraints[violated[0]]
    if math.isnan(worst):
        return [f"Undefined for this design: {violated[0]}."]
    totals, kinds = Counter(map(layout.kind, constraints)), Counter(map(layout.kind, violated))
    named = [k if totals[k] == 1 else f"{k} ({kinds[k]} of {totals[k]})" for k in kinds]
    return [
        f"Violated: {listed(named, _MOST_NAMED)}.",
        f"The largest violation is {layout.number(worst, 4)}, in {violated[0]}.",
    ]


def _rounding(problem: Problem, x: Array, printed: Sequence[str], violation: float) -> list[str]:
    if len(problem.space.discrete) == problem.dim or not violation < _BEYOND_ROUNDING:
        return []
    if feasible_within_rounding(problem, x, printed):
        return ["This may be print rounding: changing last digits by at most 1 removes it."]
    return ["That seems too much to blame on the last printed digits."]


def _margins(constraints: Mapping[str, float], every: bool, *, ratios: bool) -> list[str]:
    """A table of margins. Of a long list, only the tightest few of each kind unless `every`."""
    if not constraints:
        return []
    shown = list(constraints)
    if not every and len(shown) > _MOST_SHOWN_IN_FULL:
        by_kind: dict[str, list[str]] = {}
        for name in _tightest_first(constraints):
            by_kind.setdefault(layout.kind(name), []).append(name)
        shown = [name for names in by_kind.values() for name in names[:_TIGHTEST_OF_A_KIND]]
    rows = [("constraint", "margin", "response/limit", "")]
    for name in shown:
        g = constraints[name]
        is_least = layout.kind(name) == "frequency" and "at least" in name
        ratio = 1 - g if is_least else 1 + g
        rows.append(
            (name, layout.number(-g, 4), layout.number(ratio, 6), "" if g <= 0 else "violated")
        )
    lines = layout.table(row if ratios else (*row[:2], row[3]) for row in rows)
    if hidden := len(constraints) - len(shown):
        lines.append(f"  These are the tightest of each kind; --all shows the other {hidden}.")
    return lines


def _against_best(problem: Problem, f: float, *, feasible: bool) -> str:
    if problem.optimum is None:
        return "none"
    best, gap = layout.objective(problem, problem.optimum), problem.error(f)
    if gap is None or not math.isfinite(gap):
        return best
    if abs(gap) <= 1e-11 * abs(problem.optimum):
        return f"{best}; this design matches it"
    share = f" ({100 * abs(gap / problem.optimum):.3g}%)" if problem.optimum else ""
    size = layout.number(abs(gap), 4) + share
    if gap > 0:
        return f"{best}; this design is worse by {size}"
    if feasible:
        return f"{best}; this design is better than the best known, by {size}"
    return f"{best}; this design looks better by {size}, but an infeasible one does not count"
