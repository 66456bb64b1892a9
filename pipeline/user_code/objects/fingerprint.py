"""A hash of all that an object's behaviour rests on, which is the same in every session.

A pickle will not do: it holds the names of a notebook's cells, line numbers and the order of sets.
"""

import dataclasses
import hashlib
import inspect
import pickle
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import (
    CellType,
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    ModuleType,
)
from typing import Any, TypeVar

from optcore.algorithm_catalogue import HYBRIDS, id_of_module
from pipeline.user_code.objects.cloudpickle_internals import Copier, module_state
from pipeline.user_code.objects.origins import (
    globals_used,
    home_of,
    imported_within,
    is_compiled,
    packages_within,
)
from pipeline.user_code.places import is_own

_WRITTEN_OUT = (type(None), bool, float, complex, str, type(...))

# Where something was defined, and what Python notes on it as it is used.
_INCIDENTAL = {
    "__module__",
    "__doc__",
    "__file__",
    "__path__",
    "__package__",
    "__firstlineno__",
    "__static_attributes__",
    "__slotnames__",
    "_abc_impl",
    "__annotations_cache__",
    "__annotate_func__",  # since Python 3.14; it holds the whole class body, with its line number
}

# Stored keys hash the names that these had in version 0.2.0.
_FORMER_NAMES = {
    "optcore.problems.functions.cec:CecFunctions.recipe": (
        "optcore.problems.functions.cec:Suite.recipe"
    ),
    "optcore.user_model.caller:FunctionModel": "optcore.user_model.responder:FunctionModel",
    "optcore.user_model.functions:UserFunction": "optcore.user_model.functions:Part",
}

# Class variables that algorithms have gained since then. A subclass lists them among its fields.
_LATER_FIELDS = {"takes_differences"}

# Attributes that our objects have gained since then, which count only if they differ from these.
_LATER_ATTRIBUTES: dict[str, dict[str, Any]] = {
    "optcore.problem:Problem": {"permutation": False, "remember": False},
    "optcore.user_model.functions:UserFunction": {"whole": False},
    "optcore.algorithms.hpsode:HPSODE": dict.fromkeys(
        ("swarm", "differential", "greedy", "dynamic_inertia"), True
    ),
    "optcore.algorithms.jadegbo:JADEGBO": {"jade": True, "gbo": True},
    "optcore.algorithms.mhde:MHDE": {"division": True},
    "optcore.algorithms.pgp:PGP": {"grg": True, "pud": True},
    "optcore.algorithms.pgs_pso:PGSPSO": {"guide_selection": True, "sharpening": True},
    "optcore.algorithms.pso_grg:PSOGRG": {"grg": True},
}


class Fingerprint:
    """Walks an object as `Copier` would copy it.

    Attributes:
        imported: The user's own modules that its functions import when they are called.
        named: The modules that it refers to by name, which must be there where it runs.
        packages: The top-level names of all that its functions import when they are called.
    """

    def __init__(self, thing: object) -> None:
        self.imported: dict[str, ModuleType] = {}
        self.named: dict[str, ModuleType] = {}
        self.packages: set[str] = set()
        self._copier = Copier()
        self._done: dict[int, tuple[bytes, object]] = {}  # the object keeps its id from reuse
        self._open: dict[int, int] = {}
        self.digest = self._of(thing).hex()[:16]

    def _of(self, thing: Any) -> bytes:
        kind = type(thing)
        if kind in _WRITTEN_OUT or kind is int:
            return _hashed(b"v", (hex(thing) if kind is int else ascii(thing)).encode())
        if kind in (bytes, bytearray):
            return _hashed(kind.__name__.encode(), thing)
        if kind is tuple:
            return _hashed(b"t", b"".join(map(self._of, thing)))
        if id(thing) in self._done:
            return self._done[id(thing)][0]
        if id(thing) in self._open:
            return self._of(("circle", len(self._open) - self._open[id(thing)]))
        self._open[id(thing)] = len(self._open)
        digest = _hashed(b"o", self._of(self._parts(thing)))
        del self._open[id(thing)]
        self._done[id(thing)] = digest, thing
        return digest

    def _parts(self, thing: Any) -> tuple[Any, ...]:
        kind = type(thing)
        if kind in (list, dict):
            return kind.__name__, *(thing.items() if kind is dict else thing)
        if kind in (set, frozenset):
            return kind.__name__, *sorted(map(self._of, thing))
        if kind is CodeType:
            return _code_parts(thing)
        if kind is TypeVar:
            return "type variable", thing.__name__
        if isinstance(thing, ModuleType):
            if is_own(thing) and not is_compiled(thing):
                return "module", *_essential(module_state(thing))
            return self._name(thing, "")
        if isinstance(thing, FunctionType | type) and not self._copier.copies(thing):
            return self._name(home_of(thing), thing.__qualname__)
        if isinstance(thing, FunctionType):
            return self._function_parts(thing)
        if isinstance(thing, type):
            namespace = _without_later_settings(thing)
            return "class", thing.__name__, kind, thing.__bases__, *_essential(namespace)
        reduced = self._copier.reduce(thing)
        if isinstance(reduced, str):
            return self._name(home_of(thing), reduced)
        reduced = _without_later_attributes(thing, reduced)
        return tuple(tuple(part) if isinstance(part, Iterator) else part for part in reduced)

    def _function_parts(self, function: FunctionType) -> tuple[Any, ...]:
        imported = imported_within(function)
        self.imported |= imported
        self.packages |= packages_within(function)
        return (
            "function",
            function.__name__,
            function.__code__,
            vars(function),
            function.__defaults__,
            function.__kwdefaults__,
            globals_used(function),
            imported,
            *map(_content, function.__closure__ or ()),
        )

    def _name(self, module: ModuleType | None, name: str) -> tuple[Any, ...]:
        if module is None:
            return "name", name
        self.named[module.__name__] = module
        if not is_own(module):
            return "name", *_as_in_keys(module.__name__, name)
        if not is_compiled(module):
            raise pickle.PicklingError(f"{name} can only be found by its name in this process")
        return "compiled", name, Path(str(module.__file__)).read_bytes()


def _as_in_keys(module: str, name: str) -> tuple[str, str]:
    """Return the module and name by which stored keys know something, wherever it is today."""
    if id := id_of_module(module):
        group = "hybrids" if id in HYBRIDS else "rivals"
        return f"optcore.algorithms.{group}.{id}", name
    if module == Copier.__module__:  # Its functions rebuild some of what it copies.
        return "pipeline.inmemory.cloudpickle_internals", name
    if former := _FORMER_NAMES.get(f"{module}:{name}"):
        module, name = former.split(":")
    return module, name


def _without_later_attributes(thing: Any, reduced: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return what pickling makes of an object, less newer attributes at their defaults."""
    for kind in type(thing).__mro__:
        if later := _LATER_ATTRIBUTES.get(f"{kind.__module__}:{kind.__qualname__}"):
            break
    else:
        return reduced
    state = thing._asdict() if hasattr(thing, "_asdict") else reduced[2]
    if not isinstance(state, dict):  # a subclass that pickles itself in its own way
        return reduced
    kept = {
        name: value for name, value in state.items() if name not in later or value != later[name]
    }
    if isinstance(thing, tuple):
        return reduced[0], (type(thing), *kept.values()), *reduced[2:]
    return *reduced[:2], kept, *reduced[3:]


def _without_later_settings(kind: type) -> dict[str, Any]:
    """Return a class's namespace as it would be without the newer settings that it inherits.

    `dataclass` writes every field into the methods that it adds, so those are made anew.
    """
    namespace = dict(vars(kind))
    fields = namespace.get("__dataclass_fields__", {})
    inherited = {
        name
        for base in kind.__mro__
        for name in _LATER_ATTRIBUTES.get(f"{base.__module__}:{base.__qualname__}", ())
        if name in fields and fields[name] is getattr(base, "__dataclass_fields__", {}).get(name)
    }
    if not inherited:
        return namespace
    earlier = {name: field for name, field in fields.items() if name not in inherited}
    today, before = _dataclass_of(fields), _dataclass_of(earlier)
    for name in "__init__", "__repr__", "__eq__":
        own, added = (inspect.unwrap(getattr(each, name)) for each in (kind, today))
        if isinstance(own, FunctionType) and _code_parts(own.__code__) == _code_parts(
            added.__code__
        ):
            namespace[name] = getattr(before, name)
    return namespace | {"__dataclass_fields__": earlier}


def _dataclass_of(fields: dict[str, Any]) -> type:
    base = dataclasses.make_dataclass("Base", [], namespace={"__post_init__": None})
    base.__dataclass_fields__ = fields  # type: ignore[attr-defined]
    return dataclasses.dataclass(type("Settings", (base,), {}), kw_only=True)


def _code_parts(code: CodeType) -> tuple[Any, ...]:
    return (
        "code",
        code.co_code,
        code.co_exceptiontable,
        code.co_consts,
        code.co_flags,
        code.co_names,
        code.co_varnames,
        code.co_freevars,
        code.co_cellvars,
        code.co_argcount,
        code.co_posonlyargcount,
        code.co_kwonlyargcount,
    )


def _essential(namespace: Any) -> list[tuple[str, Any]]:
    return [
        (name, _earlier_fields(value) if name == "__dataclass_fields__" else value)
        for name, value in sorted(namespace.items())
        if name not in _INCIDENTAL
        and not isinstance(value, GetSetDescriptorType | MemberDescriptorType)
        and (name != "__annotations__" or value)  # reading them makes an empty mapping
    ]


def _earlier_fields(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: field for name, field in fields.items() if name not in _LATER_FIELDS}


def _content(cell: CellType) -> tuple[Any, ...]:
    with suppress(ValueError):  # the variable has no value yet
        return (cell.cell_contents,)
    return ()


def _hashed(kind: bytes, content: bytes) -> bytes:
    digest = hashlib.sha256(kind + b":")
    digest.update(content)
    return digest.digest()
