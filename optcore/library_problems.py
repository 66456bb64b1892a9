"""The problems of pymoo, ioh and pygmo, taken as they are. No library is imported here."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.problem import Problem

_FEWEST_ITEMS = 4  # whose order anyone would search for


def is_problem(item: object) -> bool:
    """Whether `as_problem` takes it."""
    return isinstance(item, Problem) or _converter(item) is not None


def as_problem(item: object) -> Problem:
    """Return a Problem as it is, and a library's problem as a Problem."""
    if isinstance(item, Problem):
        return item
    if convert := _converter(item):
        return convert(item)
    raise ConfigError(f"expected a Problem, such as get_problem() returns, not {item!r:.80}")


def _kinds(item: object) -> set[tuple[str, str]]:
    """Return the package and the name of each class that the item is an instance of."""
    return {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(item).__mro__}


def _converter(item: object) -> Callable[[Any], Problem] | None:
    kinds = _kinds(item)
    if ("pymoo", "Problem") in kinds:
        return _from_pymoo
    if kinds & {("ioh", "RealSingleObjective"), ("ioh", "IntegerSingleObjective")}:
        return _from_ioh
    if not isinstance(item, type) and hasattr(item, "fitness") and hasattr(item, "get_bounds"):
        return _from_pygmo
    return None


def _from_pymoo(problem: Any) -> Problem:
    name = problem.name() if callable(problem.name) else str(problem.name)
    if problem.n_obj != 1:
        raise ConfigError(f"{name} has {problem.n_obj} objectives, and optrial takes one")
    space, as_given = _mixed(problem) if getattr(problem, "vars", None) else _uniform(name, problem)

    def analyse(x: Array) -> Any:
        return problem.evaluate(as_given(np.atleast_2d(x)), return_values_of=["F", "G", "H"])

    front = problem.pareto_front()
    return Problem(
        **_functions(analyse, problem.n_ieq_constr, problem.n_eq_constr),
        batch=not problem.elementwise,
        optimum=None if front is None else _if_finite(np.min(front)),
        name=name,
        **space,
    )


def _uniform(name: str, problem: Any) -> tuple[dict[str, Any], Callable[[Array], Any]]:
    """The keywords for pymoo variables of one type, and how to hand it points."""
    if _is_permutation(name, problem):
        bounds = {"lower": [0] * problem.n_var, "upper": problem.n_var - 1}
        return bounds | {"permutation": True}, np.asarray
    if problem.xl is None or problem.xu is None:
        raise ConfigError(f"{name} has no bounds; give it xl and xu")
    kind = np.dtype(problem.vtype or float)
    integers = range(problem.n_var) if kind.kind in "biu" else ()
    space = {"lower": problem.xl, "upper": problem.xu, "integers": integers}
    return space, (lambda points: points.astype(kind)) if integers else np.asarray


def _is_permutation(name: str, problem: Any) -> bool:
    """Say whether a design is an order, which pymoo leaves to the algorithm's operators."""
    if isinstance(stated := getattr(problem, "permutation", None), bool):
        return stated
    if {("pymoo", "TravelingSalesman"), ("pymoo", "FlowshopScheduling")} & _kinds(problem):
        return True
    count, is_whole = problem.n_var, np.dtype(problem.vtype or float).kind in "iu"
    could_be_items = np.all(problem.xl == 0) and np.isin(problem.xu, (count - 1, count)).all()
    if is_whole and count >= _FEWEST_ITEMS and could_be_items:
        raise ConfigError(
            f"{name}'s {count} whole numbers have the bounds of a permutation, and pymoo does not "
            "say whether they are one. Set `problem.permutation = True` if a design has each item "
            "once, or `problem.permutation = False` if values may repeat"
        )
    return False


def _mixed(problem: Any) -> tuple[dict[str, Any], Callable[[Array], Any]]:
    """The keywords for pymoo's named variables of several types, and how to hand it points."""
    bounds, integers, choices = [], [], {}
    readers: list[Callable[[float], Any]] = []
    for index, variable in enumerate(problem.vars.values()):
        if options := list(getattr(variable, "options", ())):
            bounds.append((0, len(options) - 1))
            choices[index] = list(map(str, options))
            readers.append(lambda value, options=options: options[int(value)])  # type: ignore[misc]
        else:
            bounds.append((0, 1) if variable.vtype is bool else variable.bounds)
            if variable.vtype is not float:
                integers.append(index)
            readers.append(variable.vtype)

    def as_given(points: Array) -> list[dict[str, Any]]:
        return [
            {name: read(v) for name, read, v in zip(problem.vars, readers, point, strict=True)}
            for point in points
        ]

    lower, upper = zip(*bounds, strict=True)
    space = {"lower": lower, "upper": upper, "integers": integers, "choices": choices}
    return space | {"variables": list(problem.vars)}, as_given


def _from_ioh(problem: Any) -> Problem:
    facts, box = problem.meta_data, problem.bounds
    whole = np.asarray(box.lb).dtype.kind in "iu"
    return Problem(
        (lambda x: problem(x.astype(int).tolist())) if whole else problem,
        box.lb,
        box.ub,
        maximize=facts.optimization_type.name == "MAX",
        optimum=_if_finite(problem.optimum.y),
        name=f"{facts.name} i{facts.instance}",
        integers=range(facts.n_variables) if whole else (),
    )


def _from_pygmo(problem: Any) -> Problem:
    """Return a pygmo problem as a Problem.

    Its `fitness` gives the objective, the equalities and the inequalities. Its integers come last.
    """

    def optional(method: str, default: Any) -> Any:
        return getattr(problem, method)() if hasattr(problem, method) else default

    name = optional("get_name", type(problem).__name__)
    if (objectives := optional("get_nobj", 1)) != 1:
        raise ConfigError(f"{name} has {objectives} objectives, and optrial takes one")
    equalities, inequalities = optional("get_nec", 0), optional("get_nic", 0)
    lower, upper = problem.get_bounds()

    def analyse(x: Array) -> Any:
        f, *rest = problem.fitness(x)
        if len(rest) != equalities + inequalities:
            raise ConfigError(f"{name}'s fitness gives {len(rest)} constraints, not as it declares")
        return f, rest[equalities:], rest[:equalities]

    return Problem(
        **_functions(analyse, inequalities, equalities),
        lower=lower,
        upper=upper,
        name=name,
        integers=range(len(lower) - optional("get_nix", 0), len(lower)),
    )


def _functions(analyse: Callable[[Array], Any], inequalities: int, equalities: int) -> Any:
    """The keywords for a problem of which one analysis gives (f, g, h)."""
    latest: dict[str, tuple[bytes, Any]] = {"h": (b"", None)}

    def objective(x: Array) -> Any:
        point = x.tobytes()
        f, g, h = analyse(x)
        latest["h"] = point, h
        return (f, g) if inequalities else f

    def signed(x: Array) -> Any:
        point, h = latest["h"]
        return h if point == x.tobytes() else analyse(x)[2]

    return {
        "objective": objective,
        "constraints": inequalities > 0,
        "equalities": signed if equalities else None,
    }


def _if_finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
