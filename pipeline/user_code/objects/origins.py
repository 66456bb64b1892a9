"""Where a function comes from, and the globals and modules that it uses."""

import dis
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from types import CodeType, FunctionType, ModuleType

from pipeline.user_code.places import is_own

_GLOBAL_ACCESS = {"LOAD_GLOBAL", "STORE_GLOBAL", "DELETE_GLOBAL", "LOAD_NAME"}


def is_compiled(module: ModuleType) -> bool:
    return (vars(module).get("__file__") or "").endswith(tuple(EXTENSION_SUFFIXES))


def home_of(thing: object) -> ModuleType | None:
    """The module that a function or class says it comes from."""
    name = getattr(thing, "__module__", None)
    return sys.modules.get(name) if isinstance(name, str) else None


def globals_used(function: FunctionType) -> dict[str, object]:
    names = {step.argval for step in _steps(function.__code__) if step.opname in _GLOBAL_ACCESS}
    return {
        name: function.__globals__[name] for name in sorted(names & function.__globals__.keys())
    }


def imported_within(function: FunctionType) -> dict[str, ModuleType]:
    """The user's own modules that the function imports when it is called. They are imported now."""
    modules: dict[str, ModuleType] = {}
    steps = list(_steps(function.__code__))
    for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname != "IMPORT_NAME":
            continue
        with suppress(ImportError, ValueError):  # the function may well be ready for that
            relative = "." * level.argval + step.argval
            name = importlib.util.resolve_name(relative, function.__globals__.get("__package__"))
            top = name.partition(".")[0]
            if is_own(sys.modules.get(top) or importlib.util.find_spec(top)):
                __import__(name, fromlist=members.argval or ())
                parents = [name.rsplit(".", up)[0] for up in range(name.count("."), -1, -1)]
                names = [*parents, *(f"{name}.{member}" for member in members.argval or ())]
                modules |= {each: sys.modules[each] for each in names if each in sys.modules}
    return modules


def packages_within(function: FunctionType) -> set[str]:
    """The top-level names that the function imports when it is called."""
    steps = list(_steps(function.__code__))
    pairs = zip(steps, steps[2:], strict=False)
    absolute = (step for level, step in pairs if step.opname == "IMPORT_NAME" and not level.argval)
    return {step.argval.partition(".")[0] for step in absolute}


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    yield from (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _steps(constant)
