"""One call of someone's code: the value that each of its parameters is given."""

import dataclasses
import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optcore.algorithms.adapters.inspection.roles import CONSTANT_ROLES
from optcore.algorithms.adapters.runners.handed import HandedObjective
from optcore.algorithms.adapters.spec import USUAL_POPULATION, NoDefault, Parameter, Setup
from optcore.jit import Array

_STEP = 0.3  # of each variable's range
_CONSTANTS = {"false": False, "true": True, **CONSTANT_ROLES}


class Call(NamedTuple):
    """What a runner is given. `values` are by role, and None leaves a parameter to its default."""

    setup: Setup
    function: HandedObjective
    values: dict[str, Any]

    def keywords(self) -> dict[str, Any]:
        """Return the value of each parameter that is given one."""
        return self.setup.keywords(self.values)


class Fields(dict[str, Any]):
    """A structure, whose fields can be read and written as keys or as attributes."""

    def __init__(self, *fields: Any) -> None:
        super().__init__(*fields)
        self.__dict__ = self


def prepared(
    setup: Setup, function: HandedObjective, rng: np.random.Generator, counts: Mapping[str, Any]
) -> Call:
    """Return the call with these `counts` of iterations and of evaluations."""
    convention, objective = function.convention, function.objective
    setup = dataclasses.replace(setup, roles={**setup.roles, **dict(convention.recast)})
    values = {**_CONSTANTS, **counts, "seed": int(rng.integers(1, 2**31)), "rng": rng}
    values |= _bounds(function.lower.copy(), function.upper.copy(), convention.bounds)
    values |= {"objective": function, "dim": function.dim, "population": setup.population}
    values["step"] = _STEP * float(function.upper[0] - function.lower[0])
    if setup.takes("start"):
        start = objective.sample(1, rng)[0]
        values["start"] = start[:, None] if convention.column_start else start
    if setup.takes("members"):
        members = objective.sample(setup.population or USUAL_POPULATION, rng)
        values["members"] = members.T if convention.column_start else members
    if convention.bounds == "tensors":
        torch = sys.modules["torch"]
        for role in values.keys() & {"lower", "upper", "bounds", "start", "members"}:
            values[role] = torch.as_tensor(values[role], dtype=torch.get_default_dtype())
    return _with_constraints(Call(setup, function, values), rng)


def gathered(keywords: Mapping[str, Any], parameters: Sequence[Parameter]) -> dict[str, Any]:
    """Return the arguments, with the fields of each structure put back into it."""
    arguments: dict[str, Any] = {}
    for parameter in parameters:
        name, _, field = parameter.name.partition(".")
        if field:
            arguments.setdefault(name, Fields())
            if not isinstance(parameter.default, NoDefault):
                arguments[name][field] = parameter.default
        elif parameter.shown_in:
            arguments[name] = parameter.default
        if parameter.name in keywords:
            if field:
                arguments[name][field] = keywords[parameter.name]
            else:
                arguments[name] = keywords[parameter.name]
    return arguments


def _bounds(lower: Array, upper: Array, form: str) -> dict[str, Any]:
    pairs = np.column_stack([lower, upper])
    listed = [(low, high) for low, high in pairs.tolist()]
    forms: dict[str, tuple[Any, Any, Any]] = {
        "lists": (lower.tolist(), upper.tolist(), listed),
        "sides": (lower, upper, pairs.T.copy()),
        "numbers": (*listed[0], listed[0]),
        "columns": (lower[:, None], upper[:, None], pairs),
    }
    given = forms.get(form, (lower, upper, pairs))
    return dict(zip(("lower", "upper", "bounds"), given, strict=True))


def _with_constraints(call: Call, rng: np.random.Generator) -> Call:
    """An argument for constraints keeps its default, unless the code is to handle them."""
    setup, function, values = call
    required = {setup.roles.get(p.name) for p in setup.spec.parameters if p.required}
    form = function.convention.constraint_form
    if not setup.takes("constraints", "equalities"):
        return call
    given: dict[str, Any] = {"constraints": function.both, "equalities": function.equalities}
    if form == "array":
        given["constraints"] = function.inequalities
    elif form == "list":
        inequalities, equalities = function.counts(rng)
        given["constraints"] = [_one_of(function.inequalities, j) for j in range(inequalities)]
        given["equalities"] = [_one_of(function.equalities, j) for j in range(equalities)]
    is_wanted = function.convention.constraints != "none"
    values |= {role: value for role, value in given.items() if is_wanted or role in required}
    return call


def _one_of(constraints: Any, index: int) -> Any:
    return lambda x, *_more, **_named: constraints(x)[..., index][()]
