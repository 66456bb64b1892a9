"""What Python code takes and mentions.

It is read from the compiled code, which a function from a notebook keeps on its way to a worker,
while its source stays behind.
"""

import dis
import inspect
import keyword
import re
import sys
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from optcore.algorithms.adapters.inspection.roles import sure_role, with_fields
from optcore.algorithms.adapters.spec import NoDefault, Parameter

_RANDOM = re.compile("rand|seed|rng|shuffle|permut|qmc", re.IGNORECASE)
_NOT_THE_USERS = sys.stdlib_module_names | {"optcore"}
_CONSTANTS = ("LOAD_CONST", "LOAD_SMALL_INT")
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


def keyword_parameters(target: Any, method: str = "__init__") -> list[inspect.Parameter]:
    """Return what a function, or a class's method, takes through `**kwargs`.

    Those are the keys that the code reads from it, and the parameters of the inherited methods to
    which it is passed on.
    """
    owners = target.__mro__[:-1] if inspect.isclass(target) else ()
    chain = [vars(owner)[method] for owner in owners if method in vars(owner)]
    found: dict[str, Any] = {}
    settled: set[Any] = set()
    for place, function in enumerate(chain if owners else [target]):
        if not inspect.isfunction(function):
            break
        named = named_parameters(function, skip=bool(owners))
        for parameter in named if place else ():
            if settled.isdisjoint({parameter.name, sure_role(parameter.name) or parameter.name}):
                is_needed = parameter.default is parameter.empty and not sure_role(parameter.name)
                found[parameter.name] = NoDefault.OPTIONAL if is_needed else parameter.default
        settled |= {word for p in named for word in (p.name, sure_role(p.name))}
        if not (rest := inspect.getfullargspec(function).varkw):
            break
        found |= {k: v for k, v in _keys_read(target, function, rest) if k not in settled}
        if method not in function.__code__.co_names:
            break
        # What it passes on by name is not the caller's to give.
        constants = function.__code__.co_consts
        settled |= {word for names in constants if isinstance(names, tuple) for word in names}
    return [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in found.items()
        if name.isidentifier() and not keyword.iskeyword(name)
    ]


def has_side_effects(function: Any) -> bool:
    """Say whether a function assigns to an attribute or a global, as in counting its calls."""
    steps = (step for code in _codes(function) for step in dis.get_instructions(code))
    return any(step.opname in ("STORE_ATTR", "STORE_GLOBAL") for step in steps)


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
    variables = {name for code in codes for name in code.co_varnames}
    parameters: list[Parameter] = []
    for parameter in {p.name: as_parameter(p) for p in reversed(taken)}.values():
        fields, used = _uses(codes, parameter.name)
        used = used or parameter.name not in variables  # It is a key of `**kwargs`.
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
        if instruction.opname in _CONSTANTS:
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


def _keys_read(target: Any, function: FunctionType, name: str) -> Iterator[tuple[str, Any]]:
    """Yield the keys, with their defaults, of a function's mapping or of an attribute so named."""
    for code in _codes(target):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        asks_first = any(step.opname == "CONTAINS_OP" for step in steps)
        for load, first, second, third, fourth in zip(*(steps[i:] for i in range(5)), strict=False):
            loaded = load.argval[-1:] if isinstance(load.argval, tuple) else (load.argval,)
            is_own = code is function.__code__ or load.opname == "LOAD_ATTR"
            if loaded != (name,) or "LOAD" not in load.opname or not is_own:
                continue
            if first.argval in ("get", "pop") and _is_text(second):
                is_written = third.opname in _CONSTANTS and "CALL" in fourth.opname
                yield second.argval, third.argval if is_written else NoDefault.OPTIONAL
            elif _is_text(first) and second.opname.startswith("BINARY_"):
                may_lack = asks_first or code is not function.__code__  # Defaults may have joined.
                yield first.argval, NoDefault.OPTIONAL if may_lack else inspect.Parameter.empty


def _is_text(step: dis.Instruction) -> bool:
    return step.opname == "LOAD_CONST" and isinstance(step.argval, str)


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
