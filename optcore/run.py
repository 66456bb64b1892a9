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
from optcore.algorithm_catalogue import id_of_module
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
from optcore.running.rechecking import FinalValues, failed_again, final_values, mean_of, recheck
from optcore.settings import whole_number
from optcore.trace import Trace
from optcore.user_model.caller import CallEach, FunctionCaller, Interceptor
from optcore.user_model.memory import Memory
from optcore.user_model.responses import BatchResponse

_FEWEST_REPEATS, _MOST_REPEATS = 10, 30


@dataclasses.dataclass(frozen=True)
class Result:
    """The outcome of a run: the best feasible point evaluated, or else the least violating one.

    Attributes:
        x: The point, with discrete variables snapped. `Problem.decode` turns it into a design.
        f: The true objective at `x`, in the problem's own sense; never a penalised value. For
            a noisy problem it is the mean of fresh evaluations, as are the constraints.
        feasible: Whether `x` meets all constraints. False also if the objective was always NaN.
        violation: The sum of the positive constraint values, unless the suite has its own measure.
        error: The gap to the problem's optimum; None if that is unknown or `x` is infeasible.
        evaluations: How many evaluations the run made.
        last_improvement: The evaluation that found `x`.
        trace: The best value so far against the evaluations, in the arrays `evaluations`, `best`,
            `violation`, `mean_fitness` and `diversity`.
        outside_box: How many of the points asked for were outside the box, and so clipped.
        failed_evaluations: How many evaluations failed and were skipped.
        iterations: The iteration count that was fitted to the budget, if the algorithm takes one.
        value_changed: None unless `x` was evaluated once more; then empty, or what differed.
        g: The constraints at `x`, for a problem made of a user's functions that has any.
        first_population_only: The budget ended inside the algorithm's first population.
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
    """Run an algorithm once on a problem.

    The random numbers depend only on the seed, the algorithm's id, and the problem's name and
    dimension, so this call repeats the matching row of any study.

    Examples:
        >>> from optcore import get_problem
        >>> minimize(get_problem("cec2017/f1", dim=10), "jade", budget=100_000, seed=1).error
        0.0

    Args:
        problem: A `Problem`, or one of pymoo's, ioh's or pygmo's.
        algorithm: Anything that `get_algorithm` takes, such as an id, a class or a function.
        budget: The most evaluations to make. Only a noisy problem is evaluated beyond it, to
            measure the final point.
        seed: A whole number from 0.
        constraint_handler: "feasibility", "multiplicative", "static", "dynamic" or "epsilon", or
            a mapping of `name` and that handler's settings.
        **settings: The algorithm's settings.

    Raises:
        ConfigError: An argument cannot be used, or the algorithm cannot run on this problem.
    """
    try:
        configured = get_algorithm(algorithm, **settings)
    except ConfigError:
        others = {name: value for name, value in settings.items() if name != "x0"}
        if "x0" not in settings or "x0" in get_algorithm(algorithm, **others).settings():
            raise
        raise ConfigError("x0 belongs to the problem: optcore.Problem(..., x0=...)") from None
    return run_trial(problem, configured, budget, seed, constraint_handler)


def run_trial(
    problem: Problem,
    algorithm: Algorithm,
    budget: int,
    seed: int,
    handler: str | Mapping[str, Any],
    *,
    interceptor: Interceptor | None = None,
    verify: bool = False,
    workroot: Path | str | None = None,
    on_start: Callable[[Evaluator], None] | None = None,
) -> Result:
    """Make one run, with what a study needs beyond `minimize`.

    Args:
        interceptor: Stands between the evaluator and a user's functions, for every evaluation but
            the one that `verify` makes.
        verify: Evaluate the best point once more, and report the worse of the two results.
        workroot: Where a model's private folder is made; by default with the temporary files.
        on_start: Is given the evaluator before the search, so that another thread can follow it.
    """
    searching = _searched(
        problem, algorithm, budget, seed, handler, interceptor, workroot, on_start
    )
    with searching as (evaluator, evaluate_again):
        problem, accounts, used = evaluator.problem, evaluator.accounts, evaluator.used
        x, f, violation, found = accounts.best()
        trace = accounts.recorder.trace(used)
        scale = float(trace.best[0])
        final = final_values(problem, f, violation, accounts.best_g, scale=scale)
        if problem.noisy:
            again = evaluate_again(np.tile(x, (_repeats(used), 1)), used)
            final = final_values(problem, *mean_of(problem, again), scale=scale)
    if verify and not problem.noisy:
        try:
            final = recheck(problem, x, f, violation, workroot, scale)
        except (Exception, SystemExit) as error:
            final = failed_again(problem, f, violation, error)
    if problem.noisy or final.value_changed:
        trace = _ending_at(final, trace, problem.sign)
    return Result(
        x=x,
        f=final.f,
        feasible=final.feasible,
        violation=final.violation,
        error=final.error,
        evaluations=used,
        last_improvement=found,
        trace=trace,
        outside_box=evaluator.clipped,
        failed_evaluations=accounts.failed,
        iterations=evaluator.iterations,
        value_changed=final.value_changed if verify else None,
        g=final.g,
        first_population_only=ended_inside(algorithm, evaluator),
    )


def most_evaluations(budget: int, noisy: bool) -> int:
    """Return the most points that a run evaluates, with those that measure a noisy result."""
    return budget + (_repeats(budget) if noisy else 0)


def search(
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
def caller_of_run(
    problem: Problem, algorithm_id: str, seed: int, workroot: Path | str | None = None
) -> Iterator[CallEach]:
    """Give a function that evaluates a run's points in any process, in a folder of its own."""
    problem = problem.for_run(seed)
    if problem.functions is None:
        raise ConfigError(f"{problem.name} is not made of a user's functions")
    key = _key(problem, algorithm_id, seed)
    with FunctionCaller(problem.functions, _first_64_bits(key), workroot) as caller:
        yield caller.each


@contextlib.contextmanager
def _searched(
    problem: Problem,
    algorithm: Algorithm,
    budget: int,
    seed: int,
    handler: str | Mapping[str, Any],
    interceptor: Interceptor | None = None,
    workroot: Path | str | None = None,
    on_start: Callable[[Evaluator], None] | None = None,
) -> Iterator[tuple[Evaluator, Callable[[Array, int], BatchResponse]]]:
    """Search, and give the evaluator and a function that evaluates more, outside the budget."""
    budget, seed = whole_number("budget", budget, low=1), whole_number("seed", seed, low=0)
    problem = as_problem(problem).for_run(seed)
    key = _key(problem, algorithm.id, seed)
    rng, noise = map(np.random.default_rng, np.random.SeedSequence(key).spawn(2))
    is_native = id_of_module(type(algorithm).__module__) is not None
    caller = None
    if problem.functions:
        caller = FunctionCaller(
            problem.functions,
            _first_64_bits(key),
            workroot,
            budget,
            shares_globals=not is_native,
            interceptor=Memory(interceptor) if problem.remember else interceptor,
        )

    def evaluate_again(points: Array, first: int) -> BatchResponse:
        if caller is None:
            return BatchResponse(*problem.model.analyse(points, noise))
        return caller.batch(points, first)

    with contextlib.ExitStack() as stack:
        # Our own algorithms and models never draw from the global generators, and saving those
        # would slow a short run by several per cent.
        if caller or not (is_native and _is_ours(problem.model)):
            stack.enter_context(restored())
            seed_all(_first_64_bits(key))
        if caller:
            stack.enter_context(caller)
        algorithm = get_algorithm(algorithm)  # What it draws as it is made belongs to this run.
        algorithm.check(problem, budget)
        algorithm = affordable(algorithm, problem.dim, budget)
        scoring = get_handler(handler, any_unit=caller is not None)
        evaluator = Evaluator(problem, budget, scoring, noise, caller)
        if on_start:
            on_start(evaluator)
        with captured():
            evaluator.guard.watch(
                lambda: algorithm.search(evaluator, rng), lambda: evaluator.finished
            )
        evaluator.close()
        if not evaluator.used:
            raise ConfigError(f"{algorithm.id} ended without evaluating a point")
        for message in _warnings(algorithm, evaluator, caller):
            warnings.warn(message, RuntimeWarning, stacklevel=5)
        yield evaluator, evaluate_again


def _warnings(
    algorithm: Algorithm, evaluator: Evaluator, caller: FunctionCaller | None
) -> Iterator[str]:
    if evaluator.guard.forced_out:
        yield (
            f"{algorithm.id} kept asking for points after its run had ended, and was stopped "
            "by force. The result stands. Write `except Exception:` for a bare `except:`"
        )
    if caller and caller.last_failure and evaluator.accounts.failed == evaluator.used:
        name = evaluator.problem.name
        yield f"every evaluation of {name} failed, the last with {caller.last_failure}"


def _repeats(used: int) -> int:
    return min(max(used // 10, _FEWEST_REPEATS), _MOST_REPEATS)


def _is_ours(model: object) -> bool:
    return type(model).__module__.partition(".")[0] == __package__


def _key(problem: Problem, algorithm_id: str, seed: int) -> int:
    """Return the 256 bits from which all of a run's random numbers come."""
    identity = repr((seed, algorithm_id, problem.name, problem.dim)).encode()
    return int.from_bytes(hashlib.sha256(identity).digest())


def _first_64_bits(key: int) -> int:
    """Return the part of a run's key that seeds the global generators and a model's `rng`."""
    return key >> 192


def _ending_at(final: FinalValues, trace: Trace, sign: float) -> Trace:
    """Return a trace that ends at the final values, and at no time claims to be better."""
    best = sign * np.maximum(sign * trace.best, sign * final.f)
    violation = np.maximum(trace.violation, final.violation)
    best = np.where(trace.violation > final.violation, trace.best, best)
    best[-1], violation[-1] = final.f, final.violation
    return dataclasses.replace(trace, best=best, violation=violation)
