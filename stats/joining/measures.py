"""Which number is compared on each problem, and how inputs that report different ones line up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from optcore.wording import listed
from stats.dataset import ProblemInfo, ProblemKey, Traces, natural, problem_rows
from stats.errors import InputError, Question
from stats.joining.builtin import cec_optimum, described, is_compared_by_objective, is_maximised
from stats.joining.source import RunSource

_ROUNDING = 1e-3  # how far, relatively, a printed objective may fall beyond the optimum


def preferred_measure(problem: ProblemInfo, has_errors: bool) -> Literal["error", "best"]:
    """Benchmarks are compared by error; designs by weight or cost, as the literature does."""
    design = problem.constrained or is_compared_by_objective(problem.id or problem.label)
    return "error" if has_errors and not design and not problem.maximize else "best"


def zero_solved(errors: NDArray[np.float64], stop_error: float | None) -> NDArray[np.float64]:
    """Count errors within a problem's stopping tolerance as zero."""
    return errors if stop_error is None else np.where(np.abs(errors) < stop_error, 0.0, errors)


def read_bare_values(
    sources: Sequence[RunSource], stated: dict[ProblemKey, ProblemInfo]
) -> list[str]:
    """Settle what the tables' bare values are, and return the caveats that say so."""
    names: dict[str, set[str]] = {"error": set(), "best": set()}
    for source in sources:
        if reading := _name_bare_values(source, stated):
            names[reading].update(source.data.runs["algorithm"])
    return [
        f"The values of {', '.join(sorted(names[reading]))} were read as {meaning}, the only "
        "reading the optima allow."
        for reading, meaning in (("error", "errors"), ("best", "objective values"))
        if names[reading]
    ]


def measure_runs(
    runs: pd.DataFrame,
    traces: Traces | None,
    sources: Sequence[RunSource],
    stated: dict[ProblemKey, ProblemInfo],
) -> tuple[list[ProblemInfo], list[str]]:
    """Fill in the runs' value, best and error, and put the curves of logs on the scale of `value`.

    Return the problems, and the caveats that arise.
    """
    is_logged = np.array([source.kind == "log" for source in sources])[runs["source"]]
    problems, numbers = [], np.full((3, len(runs)), np.nan)
    remarks: dict[str, set[str]] = defaultdict(set)
    for key, rows in problem_rows(runs).items():
        mine = runs.iloc[rows]
        if key in stated:
            problem, guess = stated[key], False
        else:
            own = [sources[source] for source in mine["source"].unique()]
            problem, guess = _infer_problem(key, mine, _sense(key[0], own))
        value, best, error = map(np.array, _comparable_values(problem, mine, sources))
        if traces is not None and is_logged[rows].any():
            _convert_curves(problem, mine[is_logged[rows]], traces)
        if guess:
            sense = "higher is taken as better, since best + error is the same in every run."
            remarks[sense].add(problem.label)
        if _apply_stop_rule(problem, value, error):
            stop = f"{problem.stop_error:g}".replace("e-0", "e-")
            remarks[f"errors below {stop} were set to 0, as the suite prescribes."].add(
                problem.label
            )
        numbers[:, rows] = value, best, error
        constrained = problem.constrained or not all(mine["feasible"])
        problems.append(replace(problem, constrained=constrained))
    runs["value"], runs["best"], runs["error"] = numbers
    return problems, [
        f"On {listed(sorted(labels, key=natural), 4)}: {text}"
        for text, labels in sorted(remarks.items())
    ]


def _sense(label: str, sources: Sequence[RunSource]) -> bool | None:
    """Return whether the tables that hold a problem say that it is maximised, if any says."""
    if any(source.kind == "log" for source in sources):
        return False  # a log states its problem only if that is maximised
    senses = {source.maximize: source for source in sources if source.maximize is not None}
    if len(senses) > 1:
        raise InputError(
            f"on {label}, higher is better in {senses[True].name} and lower in "
            f"{senses[False].name}; compare one measure at a time, or pass --maximize or --minimize"
        )
    return next(iter(senses), None)


def _name_bare_values(source: RunSource, stated: dict[ProblemKey, ProblemInfo]) -> str | None:
    """Move a table's bare values to `error` or `best` where another input knows the optimum.

    An error is never negative, and an objective never clearly beats the optimum. The table is
    refused unless that rules out exactly one reading. Returns the column moved to, if any.
    """
    runs = source.data.runs
    if source.kind in ("study", "cec") or runs["value"].isna().all():
        return None
    readings, shared = {"error", "best"}, None
    for key, rows in problem_rows(runs).items():
        problem = stated.get(key)
        if problem is None or not problem.optimum:
            continue
        shared = problem
        values = runs["value"].to_numpy()[rows][runs["feasible"].to_numpy()[rows]]
        gaps = problem.optimum - values if problem.maximize else values - problem.optimum
        slack = abs(problem.optimum) * (0.5 if problem.constrained else _ROUNDING)
        if (values < -slack).any():
            readings.discard("error")
        if (gaps < -slack).any():
            readings.discard("best")
    if shared is None:
        return None
    if len(readings) != 1:
        raise Question(
            f"{source.name}: cannot tell whether the values for {shared.label} are errors or "
            f"include the optimum of {shared.optimum:g}; say which with --values errors or "
            "--values objectives",
            [{"values": "errors"}, {"values": "objectives"}],
        )
    reading = readings.pop()
    runs[reading], runs["value"] = runs["value"], np.nan
    return reading


def _infer_problem(
    key: ProblemKey, runs: pd.DataFrame, maximize: bool | None
) -> tuple[ProblemInfo, bool]:
    """Return what its id and the runs of tables say about a problem, and if its sense is a guess.

    Only feasible runs are evidence: an infeasible one may lie on either side of the optimum.
    """
    ok = runs[runs["status"] == "ok"]
    problem = replace(
        described(*key), maximize=bool(maximize), constrained=not ok["feasible"].all()
    )
    if ok["feasible"].any():
        ok = ok[ok["feasible"]]
    best, error = ok["best"].to_numpy(), ok["error"].to_numpy()
    has_errors, guessed = not np.isnan(error).any(), False
    if has_errors and np.isnan(best).any():
        return replace(problem, measure="error"), False
    both = np.isfinite(best) & np.isfinite(error)
    if maximize is None and both.any() and is_maximised(problem.label):
        problem = replace(problem, maximize=True)
    both &= ok["feasible"].to_numpy()
    if (
        maximize is None
        and not problem.maximize
        and _error_falls_as_best_rises(best[both], error[both])
    ):
        guessed = _is_maximised(problem.label, best[both], error[both])
        if has_errors and not guessed:
            return replace(problem, measure="error"), False  # right in either sense
        problem = replace(problem, maximize=guessed)
    return replace(problem, measure=preferred_measure(problem, has_errors)), guessed


def _error_falls_as_best_rises(best: NDArray[np.float64], error: NDArray[np.float64]) -> bool:
    steps = np.diff(error[np.lexsort((-error, best))])
    return bool((steps <= 0).all() and (steps < 0).any() and np.ptp(best) > 0)


def _is_maximised(label: str, best: NDArray[np.float64], error: NDArray[np.float64]) -> bool:
    """Whether best + error is one number, the optimum, which the runs approach from below.

    So do the runs of a minimised problem that all pass its rounded optimum, which is refused.
    """
    optima = best + error
    if np.ptp(optima) > 0.01 * np.ptp(best):
        return False
    if np.abs(error).max() <= _ROUNDING * abs(optima[0]):
        raise Question(
            f"{label}: every best lies just below best + error = {optima.mean():.8g}, so the "
            "problem is either maximised, or minimised with a rounded optimum",
            [{"maximize": True}, {"minimize": True}],
        )
    return True


def _comparable_values(
    problem: ProblemInfo, runs: pd.DataFrame, sources: Sequence[RunSource]
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """Return the runs' value, best and error, converting where the optimum is known.

    An infeasible run without a result gets the worst value.
    """
    value, best, error = (runs[name].to_numpy() for name in ("value", "best", "error"))
    ok = (runs["status"] == "ok").to_numpy()
    bare = np.isnan(best) & np.isnan(error)
    feasible = runs["feasible"].to_numpy()
    best = np.where(bare, value, best)
    if problem.optimum is None:
        if (ok & feasible & bare).any() and not np.isnan(error).all():
            best = np.where(bare, np.nan, best)  # beside errors, a bare value could be either
    else:
        sign = -1 if problem.maximize else 1
        gaps = sign * (best - problem.optimum)
        if problem.measure == "best":
            gaps = np.where(feasible, gaps, np.nan)
        error = np.where(np.isnan(error), gaps, error)
        best = np.where(
            np.isnan(best), problem.optimum + sign * zero_solved(error, problem.stop_error), best
        )
    value = error if problem.measure == "error" else best
    value = np.where(~feasible & np.isnan(value), -np.inf if problem.maximize else np.inf, value)
    lacking = ok & np.isnan(value)
    if lacking.any():
        run = runs.iloc[int(lacking.argmax())]
        raise InputError(
            f"{sources[run['source']].place(run['position'])}: results on {problem.label} are "
            "errors in some runs and objective values or bare values in others, and no input "
            "states the optimum; give them all in the same column, error or best, or say what the "
            "bare ones are with --values"
        )
    return value, best, error


def _convert_curves(problem: ProblemInfo, logged: pd.DataFrame, traces: Traces) -> None:
    """Convert in place the curves of the runs whose logs lack the measure that is compared."""
    if problem.optimum is None:
        return
    numbers = logged["trace"][logged["trace"] >= 0]
    has_errors = logged["error"][numbers.index].notna()
    sign = -1 if problem.maximize else 1
    if problem.measure == "error":
        points, _ = traces.points(numbers[~has_errors])
        errors = sign * (traces.value[points] - problem.optimum)
        traces.value[points] = zero_solved(errors, problem.stop_error)
    else:
        points, _ = traces.points(numbers[has_errors])
        traces.value[points] = problem.optimum + sign * traces.value[points]


def _apply_stop_rule(
    problem: ProblemInfo, value: NDArray[np.float64], error: NDArray[np.float64]
) -> bool:
    """Make the runs that solved the problem equal, in place, and say whether a value changed.

    No objective of a CEC function ends next to zero, so a bare value there is an error too.
    """
    if problem.stop_error is None or problem.maximize:
        return False
    before = value.copy()
    error[:] = zero_solved(error, problem.stop_error)
    if problem.measure == "error":
        value[:] = error
    else:
        for solved in (0.0, problem.optimum or cec_optimum(problem.label) or 0.0):
            value[np.abs(value - solved) < problem.stop_error] = solved
    return not np.array_equal(before, value, equal_nan=True)
