"""The problems in a user's file: one, a list of them, or a function that returns either."""

import inspect
from collections.abc import Iterator, Mapping
from typing import Any

import optcore
from optcore.errors import ConfigError, unknown
from optcore.library_problems import as_problem, is_problem
from pipeline.plan.cells import ProblemSpec, Source
from pipeline.secret_values import usable
from pipeline.user_code.workspaces import Workspaces

UserSuite = dict[str, Any]
"""Problems by their keys in a mapping, or their places in a list, counted from 1."""

UserSuites = dict[object, UserSuite]
"""Suites by the call that made them, so that it is not repeated for each member."""


class IsSuite(Exception):
    """Raised for a spec that names a whole suite, which has members with these `keys`."""

    def __init__(self, suite: UserSuite) -> None:
        self.keys = list(suite)


def takes_dim(workspaces: Workspaces, source: Source) -> bool:
    """Whether a user's problem is a function of the dimension."""
    found = workspaces.find(source, "problem", is_problem)
    return _is_function(found) and "dim" in inspect.signature(found).parameters


def user_problem(
    workspaces: Workspaces, source: Source, spec: ProblemSpec, suites: UserSuites
) -> optcore.Problem:
    """The problem that a spec names in a Python or structure file."""
    if not spec.in_python:
        workspace = workspaces.workspace(source.digest)
        return optcore.get_problem(workspace.path(workspace.bundle.entry), bounds=spec.bounds)
    call = source, spec.dim, repr(spec.arguments)
    made = suites.get(call) or _made(workspaces, source, spec)
    if isinstance(made, dict):
        suites[call] = made
        if spec.member is None:
            raise IsSuite(made)
        if spec.member not in made:
            raise ConfigError(f"{spec.id} has no problem {spec.member} on this machine")
        made = made[spec.member]
    if not is_problem(made):
        raise ConfigError(f"{spec.id} gives {made!r:.60}, not an optcore.Problem")
    with workspaces.trying(source):
        problem = as_problem(made)
    if spec.dim not in (None, problem.dim):
        raise ConfigError(f"{spec.id} gives {problem.dim} variables for dim {spec.dim}")
    return problem.with_bounds(*spec.bounds) if spec.bounds else problem


def _made(workspaces: Workspaces, source: Source, spec: ProblemSpec) -> Any:
    """What the user's name stands for, with any collection as a `UserSuite`."""
    made = workspaces.find(source, "problem", is_problem)
    arguments = usable(spec.arguments)  # a copy, which the function may change
    if _is_function(made):
        arguments |= {} if spec.dim is None else {"dim": spec.dim}
        _check_arguments(spec.id, inspect.signature(made), arguments)
        with workspaces.trying(source):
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
