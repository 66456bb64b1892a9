"""A user's objective and constraints, and what they ask to be given."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.user_model.returns import CONSTRAINT, EQUALITY, OBJECTIVE, PRECHECK

Function = Callable[..., Any]
Functions = Function | Sequence[Function] | None


class UserFunction(NamedTuple):
    """One of the functions. `takes` says for `rng` and `workdir` whether it has a default."""

    role: str
    function: Function
    takes: dict[str, bool]
    whole: bool = False  # it is given integers

    def __call__(self, x: Array, keywords: Mapping[str, Any]) -> Any:
        """Call it on a copy, which it may change or keep."""
        given = {name: keywords[name] for name in self.takes if name in keywords}
        return self.function(x.astype(int) if self.whole else x.copy(), **given)


class UserFunctions:
    """The functions of a problem, which are called in the order: prechecks, objective, limits.

    Attributes:
        joint: The objective returns (f, g).
        limits: The constraints, then the equalities.
        takes: Which of `rng` and `workdir` any of them takes.
        skips: An error at a point is skipped and counted.
        needs_rng: One of them cannot be called without `rng`.
    """

    def __init__(
        self,
        objective: Function,
        constraints: Functions | bool,
        equalities: Functions,
        precheck: Functions,
        tolerance: float,
        batch: bool,
        on_error: str,
        whole: bool = False,
    ) -> None:
        if not callable(objective):
            raise ConfigError(f"the objective must be a function, not {objective!r}")
        if not tolerance >= 0:
            raise ConfigError(f"equality_tolerance must be at least 0, not {tolerance!r}")
        if on_error not in ("raise", "skip"):
            raise ConfigError(f"on_error must be 'raise' or 'skip', not {on_error!r}")
        self.joint = constraints is True
        self.objective = UserFunction(OBJECTIVE, objective, _keywords_of(objective), whole)
        self.limits = _user_functions(EQUALITY, "equalities", equalities, whole)
        if not isinstance(constraints, bool):
            self.limits[:0] = _user_functions(CONSTRAINT, "constraints", constraints, whole)
        self.prechecks = _user_functions(PRECHECK, "precheck", precheck, whole)
        self.tolerance = tolerance
        self.batch = batch
        self.skips = on_error == "skip"
        self.constrained = bool(self.joint or self.limits or self.prechecks)
        everything = (self.objective, *self.limits, *self.prechecks)
        self.takes = frozenset(name for function in everything for name in function.takes)
        self.needs_rng = not all(function.takes.get("rng", True) for function in everything)

    def as_g(self, function: UserFunction, values: Any) -> Any:
        """Turn a number or an array that the function gave into values that must be at most 0."""
        return abs(values) - self.tolerance if function.role == EQUALITY else values


def _user_functions(role: str, name: str, functions: Functions, whole: bool) -> list[UserFunction]:
    if functions is None:
        return []
    listed = list(functions) if isinstance(functions, Sequence) else [functions]
    if not all(map(callable, listed)):
        raise ConfigError(f"{name} must be a function or a list of functions, not {functions!r}")
    return [UserFunction(role, function, _keywords_of(function), whole) for function in listed]


def _keywords_of(function: Function) -> dict[str, bool]:
    """Return the parameters after the point that are named rng or workdir, and not yet bound."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):  # compiled functions often have no signature
        return {}
    bound = function.keywords if isinstance(function, functools.partial) else {}
    return {
        p.name: p.default is not p.empty
        for p in parameters
        if p.name in ("rng", "workdir")
        and p.name not in bound
        and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
    }
