"""A pickler whose copies hold all of the user's own code, and share nothing with the originals."""

import dataclasses
import functools
import importlib
import io
import pickle
import random
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from pipeline.user_code.objects.origins import home_of, is_compiled
from pipeline.user_code.places import is_own

_NOT_STATE = ("__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__")
_Cached = type(functools.cache(len))


class Copier(cloudpickle.Pickler):
    """A pickler that copies the user's functions, classes and modules, and names all others."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        super().__init__(self._file, protocol=5)

    def dumps(self, thing: object) -> bytes:
        self.dump(thing)
        return self._file.getvalue()

    def copies(self, code: FunctionType | type) -> bool:
        """Whether a function or class travels whole, and not as a name to import."""
        return _is_whole(self.reducer_override(code))

    def reduce(self, thing: Any) -> Any:
        """What pickling makes of an object: a name, or a tuple as ``__reduce__`` gives it."""
        if (reduced := self.reducer_override(thing)) is not NotImplemented:
            return reduced
        reducer = self.dispatch_table.get(type(thing))
        return reducer(thing) if reducer else thing.__reduce_ex__(4)

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, FunctionType | type):
            return self._reduce_code(thing)
        if isinstance(thing, ModuleType) and is_own(thing) and not is_compiled(thing):
            return ModuleType, (thing.__name__,), module_state(thing)
        if thing is dataclasses.MISSING:
            return getattr, (dataclasses, "MISSING")
        # `from random import gauss` must go on drawing from the generator that each run seeds.
        if isinstance(thing, random.Random | np.random.RandomState):
            for module in ("random", "numpy.random"):
                if thing is _global_generator(module):
                    return _global_generator, (module,)
        if isinstance(thing, functools.cached_property):  # it holds a lock
            return functools.cached_property, (thing.func,), {"attrname": thing.attrname}
        if isinstance(thing, _Cached) and is_own(home_of(thing)):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if type(thing).__name__ == "CPUDispatcher":
            return _reduce_compiled(thing)
        if type(thing).__module__ == "ioh.iohcpp.problem" and hasattr(thing, "meta_data"):
            return _reduce_ioh(thing)
        if worked_out := _worked_out(thing):
            state = {name: value for name, value in vars(thing).items() if name not in worked_out}
            return _bare, (type(thing),), state
        return NotImplemented

    def _reduce_code(self, code: FunctionType | type) -> Any:
        home = home_of(code)
        lend = home is not None and is_own(home) and not is_compiled(home)
        lend = lend and code.__module__ not in cloudpickle.list_registry_pickle_by_value()
        if lend:
            cloudpickle.register_pickle_by_value(home)
        try:
            reduced = super().reducer_override(code)
        finally:
            if lend:
                cloudpickle.unregister_pickle_by_value(home)
        if isinstance(code, type) and _is_whole(reduced):
            # With its tracking id, loading the copy would overwrite the original's methods.
            build, (*arguments, _tracking_id, extra), *rest = reduced
            return build, (*arguments, None, extra), *rest
        return reduced


def module_state(module: ModuleType) -> dict[str, Any]:
    if module.__name__ == "__main__":
        raise pickle.PicklingError("it uses the module __main__ as a whole")
    state = {name: value for name, value in vars(module).items() if name not in _NOT_STATE}
    return state | {"__path__": list(module.__path__)} if "__path__" in state else state


def _is_whole(reduced: Any) -> bool:
    return reduced is not NotImplemented and len(reduced) > 2


def _worked_out(thing: Any) -> set[str]:
    """What one of optcore's own objects works out on first use, and its copy can again."""
    kind = type(thing)
    if not kind.__module__.startswith("optcore."):
        return set()
    members = (member for base in kind.__mro__ for member in vars(base).items())
    return {name for name, member in members if isinstance(member, functools.cached_property)}


def _bare(kind: type) -> Any:
    return object.__new__(kind)


def _reduce_compiled(function: Any) -> Any:
    """Return how to pickle a Numba function so that its copy is compiled anew.

    Numba's own way gives back the original, compiled with the globals that it had then.
    """
    home, name = home_of(function), function.__qualname__
    if home and not is_own(home) and vars(home).get(name, home) is function:
        return getattr, (home, name)
    fixed = None if function._can_compile else function.nopython_signatures
    return _compiled, (function.py_func, function.targetoptions, function.locals, fixed)


def _reduce_ioh(problem: Any) -> Any:
    """Return how to make a problem of ioh's suites again, since it cannot be pickled."""
    arguments = problem.meta_data.instance, problem.meta_data.n_variables
    with suppress(TypeError):
        again = type(problem)(*arguments)
        if repr((again.meta_data, again.optimum)) == repr((problem.meta_data, problem.optimum)):
            return type(problem), arguments
    return NotImplemented


def _compiled(function: Any, options: dict[str, Any], types: Any, signatures: Any) -> Any:
    import numba

    return numba.jit(signatures, locals=types, **options)(function)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _global_generator(module: str) -> Any:
    return importlib.import_module(module).random.__self__
