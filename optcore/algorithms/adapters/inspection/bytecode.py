"""What Python code takes and mentions.

It is read from the compiled code, which a function from a notebook keeps on its way to a worker,
while its source stays behind.
"""

import dis
import inspect
import re
import sys
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from optcore.algorithms.adapters.inspection.roles import with_fields
from optcore.algorithms.adapters.spec import NoDefault, Parameter

_RANDOM = re.compile("rand|seed|rng|shuffle|permut|qmc", re.IGNORECASE)
_NOT_THE_USERS = sys.stdlib_module_names | {"optcore"}
_METHODS_OF_MAPPINGS = ("get", "keys", "items", "values", "copy", "update", "pop", "setdefault")


def named_parameters(function: Any, skip: int = 0) -> list[inspect.Parameter]:
    """Return the parameters but for `*args`, `**kwargs` and the first `skip`."""
    try:
        listed = list(inspect.signature(function).parameters.values())[skip:]
    except (TypeError, ValueError):
        return []
    return [p for p in listed if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def method_parameters(kind: type, name: str) -> list[inspect.Parameter]:
    """Return what a method takes when it is called on an instance."""
    is_plain = inspect.isfunction(inspect.getattr_static(kind, name))
    return named_parameters(getattr(kind, name), skip=is_plain)


def as_parameter(parameter: inspect.Parameter) -> Parameter:
    required = parameter.default is parameter.empty
    return Parameter(parameter.name, NoDefault.REQUIRED if required else parameter.default)


def inherited_parameters(kind: Any) -> list[Parameter]:
    """Return a constructor's parameters, and those of its bases that its `**kwargs` reach."""
    found = {p.name: as_parameter(p) for p in named_parameters(kind)}
    for base in getattr(kind, "__mro__", ())[:-1]:
        if "__init__" in vars(base):
            for parameter in named_parameters(vars(base)["__init__"], skip=1):
                found.setdefault(parameter.name, Parameter(parameter.name, NoDefault.OPTIONAL))
            if not inspect.getfullargspec(vars(base)["__init__"]).varkw:
                break
    return list(found.values())


def read_parameters(target: Any, taken: list[inspect.Parameter]) -> list[Parameter]:
    """Return the parameters, with each structure replaced by the fields that the code reads."""
    codes = list(_codes(target))
    parameters: list[Parameter] = []
    for parameter in {p.name: as_parameter(p) for p in reversed(taken)}.values():
        fields, used = _uses(codes, parameter.name)
        if parameter.required and codes and not used and "locals" not in mentions(target):
            parameter = Parameter(parameter.name, NoDefault.UNUSED)
        suspect = bool(codes) and (not used or _may_be_overwritten(codes, parameter.name))
        parameter = parameter._replace(suspect=suspect)
        parameters[:0] = with_fields(parameter, fields)
    return parameters


def mentions(target: Any) -> set[Any]:
    """Return the attributes, global names and constants in a function or in a class's methods."""
    return {word for code in _codes(target) for word in _words(code)}


def reachable(target: Any) -> list[FunctionType]:
    """Return the code's functions, and the user's others that it refers to, directly or not."""
    found: dict[FunctionType, None] = {}
    waiting = list(_functions(target))
    while waiting:
        function = waiting.pop()
        if function in found:
            continue
        found[function] = None
        names = {name for code in _nested(function.__code__) for name in code.co_names}
        referred = [function.__globals__[name] for name in names if name in function.__globals__]
        for module in [item for item in referred if isinstance(item, ModuleType)]:
            referred += [vars(module)[name] for name in names if name in vars(module)]
        for item in referred:
            if inspect.isfunction(item) or inspect.isclass(item):
                waiting += [other for other in _functions(item) if not is_installed(other)]
    return list(found)


def is_installed(function: FunctionType) -> bool:
    """Say whether a function belongs to Python or to an installed package."""
    package = str(function.__module__).partition(".")[0]
    return "-packages" in function.__code__.co_filename or package in _NOT_THE_USERS


def speaks_of_random_numbers(target: Any) -> bool:
    """Say whether any name in the code, or in the user's code that it calls, is about them."""
    codes = (code for function in reachable(target) for code in _nested(function.__code__))
    return any(_RANDOM.search(name) for code in codes for name in code.co_names)


def _functions(target: Any) -> Iterator[FunctionType]:
    if isinstance(target, partial):
        yield from _functions(target.func)
    elif inspect.isclass(target):
        for base in target.__mro__:
            for member in vars(base).values():
                if not inspect.isclass(member):
                    yield from _functions(member)
    elif inspect.isfunction(function := inspect.unwrap(getattr(target, "__func__", target))):
        yield function


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _codes(target: Any) -> Iterator[CodeType]:
    for function in _functions(target):
        yield from _nested(function.__code__)


def _words(code: CodeType) -> Iterator[Any]:
    yield from code.co_names
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            value = instruction.argval
            yield from value if isinstance(value, tuple) else [value]


def _uses(codes: list[CodeType], name: str) -> tuple[dict[str, bool], bool]:
    """Return the fields of a name that the code reads, each with whether it insists on it; and
    whether the name is read at all. That covers `name.a`, `name["a"]` and `name.get("a")`."""
    fields: dict[str, bool] = {}
    written, used = set(), False
    for code in codes:
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for step, following, third in zip(steps, steps[1:], [*steps[2:], steps[-1]], strict=False):
            loaded = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            if "LOAD" not in step.opname or step.opname == "LOAD_CONST" or name not in loaded:
                continue
            used = True
            if loaded[-1] != name or not isinstance(following.argval, str):
                continue
            if following.opname == "STORE_ATTR":
                written.add(following.argval)
            elif following.argval == "get" and isinstance(third.argval, str):
                fields.setdefault(third.argval, False)
            elif following.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                if following.argval not in _METHODS_OF_MAPPINGS:
                    fields[following.argval] = True
            elif following.opname == "LOAD_CONST" and third.opname.startswith("BINARY_"):
                fields[following.argval] = True
    return {field: needed and field not in written for field, needed in fields.items()}, used


def _may_be_overwritten(codes: list[CodeType], name: str) -> bool:
    """Whether an argument is assigned before it is read, or the attribute that keeps it is
    assigned twice in the constructor or never read."""
    stores = loads = 0
    for code in codes:
        steps = [step for step in dis.get_instructions(code) if step.argval == name]
        local = [
            step.opname for step in steps if re.search("(LOAD|STORE)_(FAST|DEREF)", step.opname)
        ]
        is_argument = name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        if is_argument and local and local[0].startswith("STORE"):
            return True
        loads += sum(step.opname in ("LOAD_ATTR", "LOAD_METHOD") for step in steps)
        if is_argument:
            stores += sum(step.opname == "STORE_ATTR" for step in steps)
            loads += sum(opname.startswith("LOAD") for opname in local[1:])
    return stores > 1 or (stores == 1 and not loads)
