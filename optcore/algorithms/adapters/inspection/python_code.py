"""Inspecting a Python function or class."""

import inspect
import os
import sys
from contextlib import suppress
from functools import lru_cache, partial
from importlib import metadata
from typing import Any

from optcore.algorithms.adapters.base import installed_version
from optcore.algorithms.adapters.code_records import PythonCode
from optcore.algorithms.adapters.inspection import bytecode, python_calls
from optcore.algorithms.adapters.inspection.roles import (
    BOX_ROLES,
    RUNNING,
    RUNNING_OR_HELPING,
    is_objective_name,
    read_roles,
    sure_role,
    with_values_shown,
)
from optcore.algorithms.adapters.inspection.texts import GAP
from optcore.algorithms.adapters.spec import (
    BY_METHOD,
    BY_NAME,
    REVISION,
    USUAL_CUBE,
    CallSpec,
    CodeRefusedError,
    NoDefault,
    Parameter,
)
from optcore.errors import ConfigError

_SIGNS_OF_USUAL_CUBE = {-5, "bounds", "lower", "lb"}
# In the form of LLaMEA and IOH, any other argument with a default keeps it.
_ROLES_IN_USUAL_FORM = ("dim", "budget", "population", "seed", "rng")
_FORMS = (
    "an id, a file, a subclass of optcore.Algorithm, a function such as f(objective, lb, ub, dim, "
    "N, T), a class with __call__(func) or with ask and tell, or a library's algorithm class"
)


def inspect_python(code: Any) -> CallSpec:
    """Return how to call a function or a class, or refuse it with what to give instead."""
    named = code.func if isinstance(code, partial) else code
    if callable(code) and hasattr(named, "__name__"):
        return _inspected(code, named.__name__.strip("<>"))
    if type(code).__module__ == "builtins":
        raise ConfigError(f"an algorithm is {_FORMS}, not {code!r:.80}")
    raise CodeRefusedError(
        f"give the class {type(code).__name__} with its settings, not an instance of it: every "
        "run builds its own",
        origin_of(type(code)),
    )


def likeness_to_algorithm(code: Any) -> int:
    """Return 0 for code without any objective, and up to 3 for code with a box and a length."""
    spec = inspect_python(code)
    found = {*spec.implied, *read_roles(spec.parameters, {}).values()}
    roles = found - {"unused", "function"}
    if "objective" not in roles:
        return int("function" in found and "iterations" in roles and len(roles) > 1)
    is_placed = roles & BOX_ROLES or (spec.assumed_box and "budget" in roles)
    if spec.form == "ask_tell" or (is_placed and roles & {"iterations", "budget"}):
        return 3
    return min(len(roles), 2)


def may_repeat(outer: Any, inner: Any) -> bool:
    """Say whether code that calls another search may only run it several times, as an experiment.

    The signs are a loop, and a length under the same name as the other's.
    """
    first, second = (
        {name for name, role in roles.items() if role in ("iterations", "budget")}
        for roles in (read_roles(inspect_python(code).parameters, {}) for code in (outer, inner))
    )
    return bool(first & second) and bytecode.has_loop(outer)


def evolves_population(code: Any) -> bool:
    """Say whether a class has the form of pygmo's algorithms, with `evolve(population)` alone."""
    if not inspect.isclass(code) or not inspect.isfunction(getattr(code, "evolve", None)):
        return False
    spec = inspect_python(code)
    taken = [sure_role(parameter.name) for listed in spec.code.signatures for parameter in listed]
    is_main = spec.form == "function" and spec.code.methods == ("evolve",)
    return is_main and len(spec.code.signatures[1]) == 1 and "objective" not in taken


def origin_of(code: Any) -> str:
    """Return the file and the name of a function or a class, as `optrial wrap` takes them."""
    code = code.func if isinstance(code, partial) else code
    functions = [f for f in bytecode.reachable(code) if f.__module__ == code.__module__]
    if functions and os.path.isfile(file := functions[0].__code__.co_filename):
        return f"{short_path(file)}:{code.__name__}"
    return f"FILE:{code.__name__}"


def short_path(path: str | os.PathLike[str]) -> str:
    """Return a path from the working folder if it lies within that."""
    return os.path.abspath(path).removeprefix(os.getcwd() + os.sep)


@lru_cache(maxsize=256)  # The adapter of a spec remembers what its trials have found.
def _inspected(target: Any, name: str) -> CallSpec:
    if GAP in bytecode.mentions(target):
        raise ConfigError(f"{name} still has {GAP} in it; write your own there")
    methods = _methods(target) if inspect.isclass(target) else set()
    asks = methods >= {"ask", "tell"} and "__call__" not in methods
    main = _main_methods(target, methods) if methods and not asks else ()
    first = bytecode.named_parameters(target) + bytecode.keyword_parameters(target)
    second = bytecode.method_parameters(target, main[0]) if len(main) == 1 else []
    second += bytecode.keyword_parameters(target, main[0]) if len(main) == 1 else []
    parameters = bytecode.read_parameters(target, [*first, *second])
    parameters = with_values_shown(parameters, _values_shown(target, name))
    mentioned = frozenset(bytecode.mentions(target))
    built_with = {sure_role(parameter.name) for parameter in first}
    is_usual_form = (
        main == ("__call__",) and "budget" in built_with and "objective" not in built_with
    )
    if is_usual_form:
        parameters = _with_usual_roles(parameters)
    if not asks and "objective" not in read_roles(parameters, {}).values():
        parameters += _functions_as_objective(target)
        others = (methods & mentioned) - {*main, *(parameter.name for parameter in parameters)}
        parameters += _methods_as_objective(target, others)
    packages = _distribution(target)
    return CallSpec(
        name,
        "ask_tell" if asks else "function",
        PythonCode(target, main, (first, second), mentioned),
        tuple(parameters),
        revision="+".join([REVISION, *(f"{key}-{value}" for key, value in packages.items())]),
        origin=origin_of(target),
        implied=frozenset({"objective"} if asks else ()),
        assumed_box=USUAL_CUBE if is_usual_form or mentioned & _SIGNS_OF_USUAL_CUBE else None,
        is_random=bytecode.speaks_of_random_numbers(target),
        packages=packages,
        remarks=("asked and told",) if asks else (),
    )


def _functions_as_objective(target: Any) -> list[Parameter]:
    """The functions of a point that the code calls by name, of which one may be its objective."""
    called = {
        name: item
        for function in bytecode.reachable(target)
        for name in bytecode.mentions(function)
        if inspect.isfunction(item := function.__globals__.get(name)) and item is not target
    }
    counts = {
        name: _required(bytecode.named_parameters(called[name]))
        for name in sorted(called)
        if not bytecode.is_installed(called[name])
    }
    telling = [n for n in counts if counts[n] == 1 and (is_objective_name(n) or n == "f")]
    return [
        Parameter(
            name,
            NoDefault.OPTIONAL,
            "objective" if [name] == telling else "function",
            bytecode.has_side_effects(called[name]),
            BY_NAME,
        )
        for name, count in counts.items()
        if count == 1 or (count and is_objective_name(name))
    ]


def _methods_as_objective(kind: type, names: set[str]) -> list[Parameter]:
    """The methods of a point among `names`. Only the trial can show that one is the objective."""
    methods = {name: getattr(kind, name) for name in sorted(names) if not name.endswith("__")}
    return [
        Parameter(
            name, NoDefault.OPTIONAL, "function", bytecode.has_side_effects(method), BY_METHOD
        )
        for name, method in methods.items()
        if inspect.isfunction(method) and not bytecode.is_installed(method)
        if (count := _required(bytecode.method_parameters(kind, name)))
        if count == 1 or is_objective_name(name)
    ]


def _required(taken: list[inspect.Parameter]) -> int:
    return sum(parameter.default is parameter.empty for parameter in taken)


def _values_shown(target: Any, name: str) -> dict[str, tuple[Any, str]]:
    own = (
        f for f in bytecode.reachable(target) if f.__module__ == getattr(target, "__module__", "")
    )
    return next((f.__globals__.get(python_calls.VARIABLE, {}).get(name, {}) for f in own), {})


def _with_usual_roles(parameters: list[Parameter]) -> list[Parameter]:
    roles = read_roles(parameters, {})
    return [
        p if p.required or roles.get(p.name) in _ROLES_IN_USUAL_FORM else p._replace(role="setting")
        for p in parameters
    ]


def _methods(kind: type) -> set[str]:
    names = {name for base in kind.__mro__[:-1] for name in vars(base)}
    return {name for name in names if inspect.isroutine(getattr(kind, name, None))}


def _main_methods(kind: type, methods: set[str]) -> tuple[str, ...]:
    """The method with a telling name that no other such calls, or else those that nothing calls."""
    if "__call__" in methods:
        return ("__call__",)
    telling = [name for name in RUNNING if name in methods]
    inner = {word for name in telling for word in bytecode.mentions(getattr(kind, name)) - {name}}
    own = (name for name in methods if inspect.isfunction(getattr(kind, name)))
    uncalled = sorted(set(own) - bytecode.mentions(kind))
    uncalled = [name for name in uncalled if not name.startswith("_")]
    candidates = [name for name in telling if name not in inner]
    candidates += [name for name in RUNNING_OR_HELPING if name in uncalled]
    if candidates or len(uncalled) == 1:
        return ((candidates or uncalled)[0],)
    taken = {name: bytecode.method_parameters(kind, name) for name in uncalled}
    told = [name for name in uncalled if "objective" in {sure_role(p.name) for p in taken[name]}]
    if len(told) == 1:
        return (told[0],)
    return tuple(name for name in uncalled if all(p.default is not p.empty for p in taken[name]))


def _distribution(target: Any) -> dict[str, str]:
    """The installed package that the code is part of, if any, with its version."""
    package = (getattr(target, "__module__", None) or "").partition(".")[0]
    if "-packages" in (getattr(sys.modules.get(package), "__file__", None) or ""):
        with suppress(metadata.PackageNotFoundError):
            return {package: installed_version(package)}
    return {}
