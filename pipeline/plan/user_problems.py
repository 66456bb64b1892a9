"""The problems in a user's file: one, a list of them, or a function that returns either."""

import inspect
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import optcore
from optcore.errors import ConfigError, unknown
from optcore.library_problems import as_problem, is_problem
from pipeline.plan.cells import ProblemSpec, Source
from pipeline.secret_values import usable

if TYPE_CHECKING:
    from pipeline.plan.loader import Loader

Suite = dict[str, Any]
"""Problems by their keys in a mapping, or their places in a list, counted from 1."""

# A function that makes a suite is called once, and not again for each member.
_suites: "WeakKeyDictionary[Loader, dict[object, Suite]]" = WeakKeyDictionary()


def takes_dim(loader: "Loader", source: Source) -> bool:
    """Whether a user's problem is a function of the dimension."""
    found = loader.find(source, "problem", is_problem)
    return _is_function(found) and "dim" in inspect.signature(found).parameters


def members(loader: "Loader", source: Source, spec: ProblemSpec) -> list[str | None]:
    """The keys of the suite that a spec without a member stands for, or just None."""
    try:
        loader.problem(spec)
    except _IsSuite as suite:
        return list(suite.keys)
    return [None]


def user_problem(loader: "Loader", source: Source, spec: ProblemSpec) -> optcore.Problem:
    if not spec.in_python:
        workspace = loader.workspace(source.digest)
        return optcore.get_problem(workspace.path(workspace.bundle.entry), bounds=spec.bounds)
    suites, call = _suites.setdefault(loader, {}), (source, spec.dim, repr(spec.arguments))
    made = suites.get(call) or _made(loader, source, spec)
    if isinstance(made, dict):
        suites[call] = made
        if spec.member is None:
            raise _IsSuite(made)
        if spec.member not in made:
            raise ConfigError(f"{spec.id} has no problem {spec.member} on this machine")
        made = made[spec.member]
    if not is_problem(made):
        raise ConfigError(f"{spec.id} gives {made!r:.60}, not an optcore.Problem")
    with loader.trying(source):
        problem = as_problem(made)
    if spec.dim not in (None, problem.dim):
        raise ConfigError(f"{spec.id} gives {problem.dim} variables for dim {spec.dim}")
    return problem.with_bounds(*spec.bounds) if spec.bounds else problem


class _IsSuite(Exception):
    def __init__(self, suite: Suite) -> None:
        self.keys = list(suite)


def _made(loader: "Loader", source: Source, spec: ProblemSpec) -> Any:
    """What the user's name stands for, with any collection as a `Suite`."""
    made = loader.find(source, "problem", is_problem)
    arguments = usable(spec.arguments)  # a copy, which the function may change
    if _is_function(made):
        arguments |= {} if spec.dim is None else {"dim": spec.dim}
        _check_arguments(spec.id, inspect.signature(made), arguments)
        with loader.trying(source):
            made = made(**arguments)
            made = list(made) if isinstance(made, Iterator) else made
    elif arguments:
        raise ConfigError(
            f"unknown problem key {next(iter(arguments))!r}: {spec.id} is not a function, so it "
            "takes no arguments"
        )
    if isinstance(made, list | tuple):
        made = dict(enumerate(made, 1))
    if not isinstance(made, Mapping):
        return made
    if not made:
        raise ConfigError(f"{spec.id} gives no problems")
    return {str(key): member for key, member in made.items()}


def _check_arguments(id: str, signature: inspect.Signature, arguments: dict[str, Any]) -> None:
    try:
        signature.bind(**arguments)
    except TypeError as error:
        parameters = signature.parameters
        if not any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
            for name in arguments:
                if name not in parameters:
                    raise unknown(f"argument of {id}", name, parameters) from None
        raise ConfigError(
            f"{id} is {error}; give it in the problem's entry or, if this is an objective, wrap it "
            "as optcore.Problem(objective, lower, upper)"
        ) from None


def _is_function(item: Any) -> bool:
    return callable(item) and not is_problem(item)
