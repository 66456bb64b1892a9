"""The cost of a plan before it runs.

Each algorithm and each built-in problem is timed briefly by itself, which gives every cell a rough
cost. Cells drawn in proportion to that are then really started, and correct the total.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Hashable
from statistics import fmean
from typing import Any

import numpy as np
import threadpoolctl

import optcore
from optcore.algorithms.adapters.trial.landscapes import stand_in
from optcore.running.first_population import affordable
from optcore.wording import counted, duration
from pipeline.execution.costs import Costs
from pipeline.plan.cells import Cell, Plan
from pipeline.user_code.loader import Loader

_SAMPLE_POINTS = 16
_SAMPLE_CELLS = 24
_ALGORITHM_SECONDS, _CELL_SECONDS = 0.01, 0.1  # of a run that is timed
_MOST_SECONDS = 6.0  # for each of the three kinds of timing
_MOST_REPEATS = 4


def stored_costs(plan: Plan, finished: dict[str, dict[int, float]]) -> Costs:
    costs = Costs()
    for cell in plan.cells:
        if seconds := finished.get(cell.key):
            costs.observe(cell, sum(seconds.values()), len(seconds))
    return costs


def describe_cost(missing: dict[Cell, list[int]], costs: Costs, loader: Loader) -> str:
    """Return a sentence on the cost, from the cells' stored runs or else by timing them."""
    seconds, unknown = estimate(missing, costs, loader)
    stored = all(map(costs.knows, missing))
    basis = "the stored runs" if stored else "a few timed runs, so only roughly"
    parts = [f"{duration(seconds)} of one core, from {basis}"] if seconds else []
    if unknown:
        parts.append(
            f"the time in your own problems is unknown for {counted(unknown, 'run')} until one "
            "has run"
        )
    return f"Estimated cost: {'; '.join(parts) or 'nothing'}."


def estimate(missing: dict[Cell, list[int]], costs: Costs, loader: Loader) -> tuple[float, int]:
    """Return the seconds of one core, and how many runs' problems are not in them.

    A user's Python problem is never evaluated here, since one call may take hours.
    """
    algorithms = _Rates(lambda cell: _algorithm_rate(cell, loader))
    problems = _Rates(lambda cell: _problem_rate(cell, loader))
    seconds, unknown = 0.0, 0
    rough: dict[Cell, float] = {}
    with threadpoolctl.threadpool_limits(1):
        for cell in sorted(missing, key=lambda cell: -cell.spec.budget * len(missing[cell])):
            runs, spec, dim = len(missing[cell]), cell.spec, cell.problem.dim
            if costs.knows(cell):
                seconds += runs * (costs.estimate(cell) or 0.0)
                continue
            rate = algorithms.of(cell, spec.algorithm.id, dim)
            if not spec.problem.in_python:
                rate += problems.of(cell, (spec.problem.id.partition("/")[0], dim), spec.problem)
                rough[cell] = runs * spec.budget * rate
            elif costs.knows_problem(cell):
                seconds += runs * max(costs.estimate(cell) or 0.0, spec.budget * rate)
            else:
                seconds += runs * spec.budget * rate
                unknown += runs
        if rough:
            seconds += sum(rough.values()) * _correction(rough, missing, loader)
    return seconds, unknown


class _Rates:
    """The seconds that an evaluation takes. When time is up, a family's mean serves its rest."""

    def __init__(self, measure: Callable[[Cell], float]) -> None:
        self._measure = measure
        self._families: dict[Hashable, dict[Hashable, float]] = {}
        self._spent = 0.0

    def of(self, cell: Cell, family: Hashable, member: Hashable) -> float:
        known = self._families.setdefault(family, {})
        if member not in known and (not known or self._spent < _MOST_SECONDS):
            started = time.perf_counter()
            known[member] = self._measure(cell)
            self._spent += time.perf_counter() - started
        return known[member] if member in known else fmean(known.values())


def _problem_rate(cell: Cell, loader: Loader) -> float:
    problem = loader.problem(cell.spec.problem)
    rng = np.random.default_rng(0)
    points = rng.uniform(problem.lower, problem.upper, (_SAMPLE_POINTS, problem.dim))
    problem.evaluate(points[:1])  # loads or compiles the kernels
    started = time.perf_counter()
    problem.evaluate(points)
    return (time.perf_counter() - started) / _SAMPLE_POINTS


def _algorithm_rate(cell: Cell, loader: Loader) -> float:
    return (
        _run_seconds(cell, stand_in(cell.problem.dim), loader, _ALGORITHM_SECONDS)
        / cell.spec.budget
    )


def _correction(rough: dict[Cell, float], missing: dict[Cell, list[int]], loader: Loader) -> float:
    """The ratio of measured to rough cost, over cells drawn in proportion to the rough one."""
    cells = sorted(rough, key=lambda cell: cell.algorithm.label)
    ends = np.cumsum([rough[cell] for cell in cells])
    # Multiples of the golden ratio cover the plan evenly, wherever time ends the sample.
    shares = (0.5 + np.arange(_SAMPLE_CELLS) * (5**0.5 - 1) / 2) % 1
    deadline = time.monotonic() + _MOST_SECONDS
    ratios: dict[Cell, float] = {}
    drawn: list[float] = []
    for cell in (cells[index] for index in np.searchsorted(ends, shares * ends[-1])):
        if cell not in ratios:
            if len(drawn) >= _SAMPLE_CELLS // 3 and time.monotonic() > deadline:
                break
            each = _run_seconds(cell, loader.problem(cell.spec.problem), loader, _CELL_SECONDS)
            ratios[cell] = each * len(missing[cell]) / rough[cell]
        drawn.append(ratios[cell])
    return fmean(drawn)


def _run_seconds(cell: Cell, problem: optcore.Problem, loader: Loader, seconds: float) -> float:
    """Return the time of a run. It is repeated until two agree, as the first ones load kernels."""
    spec, found = cell.spec, [0.0]
    inner = affordable(loader.algorithm(spec.algorithm), problem.dim, spec.budget)
    cut = _CutShort(inner=inner, seconds=seconds, forecasts=[])
    with loader.active(spec.algorithm.source):
        for _ in range(_MOST_REPEATS):
            cut.forecasts.clear()
            started = time.perf_counter()
            with contextlib.suppress(Exception, SystemExit):  # The study's own runs will report it.
                optcore.minimize(problem, cut, spec.budget, constraint_handler=spec.handler)
            found.append(time.perf_counter() - started + sum(cut.forecasts))
            if 1 / 1.5 < found[-2] / found[-1] < 1.5:
                break
    return found[-1]


class _CutShort(optcore.Algorithm):
    """Ends another algorithm's run early, and notes how long the rest would have taken."""

    inner: Any
    seconds: float
    forecasts: Any

    def search(self, evaluator: optcore.Evaluator, rng: np.random.Generator) -> None:
        over = threading.Event()
        watcher = threading.Thread(target=self._watch, args=(evaluator, over), daemon=True)
        watcher.start()
        try:
            self.inner.search(evaluator, rng)
        finally:
            over.set()
            watcher.join()

    def _watch(self, evaluator: optcore.Evaluator, over: threading.Event) -> None:
        """End the run, and forecast the rest from the pace between two moments after its start."""
        marks = [(0.0, 0)]
        while len(marks) < 3:
            if over.wait(self.seconds / 2):
                return
            if evaluator.used > marks[-1][1]:
                marks.append((time.perf_counter(), evaluator.used))
        evaluator.accounts.finished = True
        (then, used_then), (now, used) = marks[1:]
        self.forecasts.append((evaluator.budget - used) * (now - then) / (used - used_then))
