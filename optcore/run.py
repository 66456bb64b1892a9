"""One run: an algorithm on a problem, with a budget and a seed."""

import contextlib
import dataclasses
import hashlib
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from optcore.algorithm import Algorithm
from optcore.algorithms import AlgorithmLike, get_algorithm
from optcore.constraints import get_handler
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.library_problems import as_problem
from optcore.problem import Problem
from optcore.randomness.global_generators import restored, seed_all
from optcore.running.capture_output import captured
from optcore.running.first_population import affordable, ended_inside
from optcore.running.rechecking import Finding, failed_again, mean_of, recheck, standing
from optcore.settings import whole_number
from optcore.trace import Trace
from optcore.user_model.responder import Responder
from optcore.user_model.responses import Answerer, Relay, Relayed, Respond, Table

_FEWEST_REPEATS, _MOST_REPEATS = 10, 30


@dataclasses.dataclass(frozen=True)
class Result:
    """The best feasible point evaluated, or else the least violating one.

    Attributes:
        f: The true objective at `x`, in the problem's own sense; never a penalised value. For
            a noisy problem it is the mean of fresh evaluations, as are the constraints.
        feasible: False also if the objective was NaN at every point.
        violation: The sum of the positive constraint values.
        error: The gap to the problem's optimum; None if that is unknown or `x` is infeasible.
        last_improvement: The evaluation that found `x`.
        outside_box: How many of the points asked for were outside the box, and so clipped.
        failed_evaluations: How many evaluations failed and were skipped.
        iterations: The iteration count that was fitted to the budget, if the algorithm takes one.
        value_changed: None unless `x` was evaluated once more; then empty, or what differed.
        first_population_only: The budget ended inside the algorithm's first population.
        g: The constraints at `x`, for a problem made of a user's functions that has any.
    """

    x: Array
    f: float
    feasible: bool
    violation: float
    error: float | None
    evaluations: int
    last_improvement: int
    trace: Trace = dataclasses.field(repr=False)
    outside_box: int = 0
    failed_evaluations: int = 0
    iterations: int | None = None
    value_changed: str | None = None
    g: Array | None = dataclasses.field(default=None, repr=False)
    first_population_only: bool = False


def minimize(
    problem: Problem | Any,
    algorithm: AlgorithmLike,
    budget: int,
    seed: int = 1,
    *,
    constraint_handler: str | Mapping[str, Any] = "feasibility",
    **settings: Any,
) -> Result:
    """Run an algorithm for at most `budget` evaluations. Further keywords are its settings.

    >>> from optcore import get_problem
    >>> minimize(get_problem("cec2017/f1", dim=10), "jade", budget=100_000, seed=1).error
    0.0

    The random numbers depend only on the seed, the algorithm's id, and the problem's name and
    dimension, so this call repeats the matching row of any study. Only a noisy problem is
    evaluated beyond the budget. The problem may also be one of pymoo's or ioh's.
    """
    try:
        configured = get_algorithm(algorithm, **settings)
    except ConfigError as error:
        if "x0" not in settings or "setting 'x0'" not in str(error):
            raise
        raise ConfigError("x0 belongs to the problem: optcore.Problem(..., x0=...)") from None
    return conduct(problem, configured, budget, seed, constraint_handler)


def conduct(
    problem: Problem,
    algorithm: Algorithm,
    budget: int,
    seed: int,
    handler: str | Mapping[str, Any],
    *,
    relay: Relay | None = None,
    verify: bool = False,
    workroot: Path | str | None = None,
) -> Result:
    """Make one run, with what a study needs beyond `minimize`.

    Args:
        relay: Stands between the evaluator and a user's functions, for every evaluation but the
            one that `verify` makes.
        verify: Evaluate the best point once more, and let the worse of the two results stand.
        workroot: Where a model's private folder is made; by default with the temporary files.
    """
    with _searched(problem, algorithm, budget, seed, handler, relay, workroot) as (evaluator, ask):
        problem, used = evaluator.problem, evaluator.used
        x, f, violation, found = evaluator.best()
        trace = evaluator.recorder.trace(used)
        scale = float(trace.best[0])
        finding = standing(problem, f, violation, evaluator.best_g, scale=scale)
        if problem.noisy:
            repeats = min(max(used // 10, _FEWEST_REPEATS), _MOST_REPEATS)
            finding = standing(problem, *mean_of(ask(np.tile(x, (repeats, 1)), used)), scale=scale)
    if verify and not problem.noisy:
        try:
            finding = recheck(problem, x, f, violation, workroot, scale)
        except (Exception, SystemExit) as error:
            finding = failed_again(problem, f, violation, error)
    if problem.noisy or finding.value_changed:
        trace = _ending_at(finding, trace, problem.sign)
    return Result(
        x=x,
        f=finding.f,
        feasible=finding.feasible,
        violation=finding.violation,
        error=finding.error,
        evaluations=used,
        last_improvement=found,
        trace=trace,
        outside_box=evaluator.clipped,
        failed_evaluations=evaluator.failed,
        iterations=evaluator.iterations,
        value_changed=finding.value_changed if verify else None,
        g=finding.g,
        first_population_only=ended_inside(algorithm, evaluator),
    )


def run(
    problem: Problem,
    algorithm: Algorithm,
    budget: int,
    seed: int,
    constraint_handler: str | Mapping[str, Any] = "feasibility",
) -> Evaluator:
    """Search until the run is over, and return the evaluator that holds its record."""
    with _searched(problem, algorithm, budget, seed, constraint_handler) as (evaluator, _):
        return evaluator


@contextlib.contextmanager
def responder(
    problem: Problem, algorithm_id: str, seed: int, workroot: Path | str | None = None
) -> Iterator[Respond]:
    """Give what a run's relay is given, in any process, with a private folder of its own."""
    problem = problem.for_run(seed)
    if problem.functions is None:
        raise ConfigError(f"{problem.name} is not made of a user's functions")
    with Responder(problem.functions, _key(problem, algorithm_id, seed) >> 192, workroot) as made:
        yield made.respond


@contextlib.contextmanager
def _searched(
    problem: Problem,
    algorithm: Algorithm,
    budget: int,
    seed: int,
    handler: str | Mapping[str, Any],
    relay: Relay | None = None,
    workroot: Path | str | None = None,
) -> Iterator[tuple[Evaluator, Callable[[Array, int], Table]]]:
    """Search, and give the evaluator and a way to ask the model for more, outside the budget."""
    budget, seed = whole_number("budget", budget, low=1), whole_number("seed", seed, low=0)
    problem = as_problem(problem).for_run(seed)
    key = _key(problem, algorithm.id, seed)
    rng, noise = map(np.random.default_rng, np.random.SeedSequence(key).spawn(2))
    functions = problem.functions
    model = None
    if functions:
        shares_globals = not _is_native(algorithm)
        model = Responder(functions, key >> 192, workroot, budget, shares_globals=shares_globals)
    answerer: Answerer | None = model
    if model and relay:
        answerer = Relayed(relay, model.respond, model, problem.constrained)

    def ask(points: Array, first: int) -> Table:
        if answerer is None:
            return Table(*problem.model.analyse(points, noise))
        return answerer.table(points, first)

    with contextlib.ExitStack() as stack:
        if model or not (_is_native(algorithm) and _is_native(problem.model)):
            stack.enter_context(restored())
            seed_all(key >> 192)
        if model:
            stack.enter_context(model)
        algorithm = get_algorithm(algorithm)  # What it draws as it is made belongs to this run.
        algorithm.check(problem, budget)
        algorithm = affordable(algorithm, problem.dim, budget)
        scoring = get_handler(handler, any_unit=functions is not None)
        evaluator = Evaluator(problem, budget, scoring, noise, answerer)
        with captured():
            evaluator.guard.watch(
                lambda: algorithm.search(evaluator, rng), lambda: evaluator.finished
            )
        evaluator.close()
        if not evaluator.used:
            raise ConfigError(f"{algorithm.id} ended without evaluating a point")
        if evaluator.guard.forced_out:
            message = (
                f"{algorithm.id} kept asking for points after its run had ended, and was stopped "
                "by force. The result stands. Write `except Exception:` for a bare `except:`"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=5)
        if model and model.last_failure and evaluator.failed == evaluator.used:
            message = (
                f"every evaluation of {problem.name} failed, the last with {model.last_failure}"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=5)
        yield evaluator, ask


def _is_native(item: object) -> bool:
    """Our own algorithms and models never draw from the global generators, and saving those would
    slow a short run by several per cent."""
    module = type(item).__module__
    return module.startswith("optcore.") and not module.startswith("optcore.algorithms.adapters")


def _key(problem: Problem, algorithm_id: str, seed: int) -> int:
    """The 256 bits from which all of a run's random numbers come."""
    identity = repr((seed, algorithm_id, problem.name, problem.dim)).encode()
    return int.from_bytes(hashlib.sha256(identity).digest())


def _ending_at(finding: Finding, trace: Trace, sign: float) -> Trace:
    """Let the trace end at what stands, and at no time claim to be better."""
    best = sign * np.maximum(sign * trace.best, sign * finding.f)
    violation = np.maximum(trace.violation, finding.violation)
    best = np.where(trace.violation > finding.violation, trace.best, best)
    best[-1], violation[-1] = finding.f, finding.violation
    return dataclasses.replace(trace, best=best, violation=violation)
