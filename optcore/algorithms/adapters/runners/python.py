"""Running a Python function, a class that is built and then run, or one that is asked and told."""

import ctypes
import inspect
import itertools
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from optcore.algorithms.adapters.code_records import PythonCode
from optcore.algorithms.adapters.inspection.bytecode import named_parameters
from optcore.algorithms.adapters.inspection.roles import sure_role
from optcore.algorithms.adapters.runners.call import Call, gathered
from optcore.algorithms.adapters.runners.handed import Observations
from optcore.algorithms.adapters.runners.python_seeds import seeds_redirected
from optcore.algorithms.adapters.runners.python_surroundings import (
    expected_surroundings,
    objective_by_name,
)
from optcore.algorithms.adapters.spec import BY_METHOD, BY_NAME
from optcore.errors import ConfigError
from optcore.evaluation.guard import RunOver

_VALUES = re.compile(r"(?i)[fy]s?|fx|.*(val|fit|loss|cost|score|reward|objective).*")
_ONE_POINT = re.compile("x|point|solution|candidate|individual")
_STOPS = ("should_stop", "stop")


def run_function(call: Call) -> None:
    """Call the target, and then the main method of what that returns, if it is a class."""
    code: PythonCode = call.setup.spec.code
    with _surrounded(call):
        result = _apply(_target(call), code.signatures[0], call)
        if code.methods:
            method = getattr(result, call.function.convention.method or code.methods[0])
            result = _apply(method, code.signatures[1], call)
        if inspect.isgenerator(result):
            deque(result, maxlen=0)


def run_ask_tell(call: Call) -> None:
    """`ask` gives a point or a batch. `tell` takes points and values, pairs of them, or values."""
    code: PythonCode = call.setup.spec.code
    with _surrounded(call):
        optimiser = _apply(code.target, code.signatures[0], call)
        told = [p.name for p in named_parameters(optimiser.tell) if p.default is p.empty]
        told = told or [p.name for p in named_parameters(optimiser.tell)][:2]
        if len(told) not in (1, 2):
            raise ConfigError("tell must take (points, values), their pairs, or values")
        size = _generation(optimiser) or call.setup.population
        wants_size = any(p.default is p.empty for p in named_parameters(optimiser.ask))
        only_values = len(told) == 1 and _VALUES.fullmatch(told[0])
        gathers = not (only_values or any(map(_ONE_POINT.fullmatch, told)))
        stops = [stop for name in _STOPS if callable(stop := getattr(optimiser, name, None))]

        count = call.values["iterations"] if call.setup.takes("iterations") else None
        for _ in range(count) if count else itertools.count():
            points = optimiser.ask(size or 1) if wants_size else optimiser.ask()
            if gathers and size and np.ndim(points) < 2:
                points = [points, *(optimiser.ask() for _ in range(size - 1))]
            _tell(optimiser, told, points, call.function(points))
            if any(stop() for stop in stops):
                return


@contextmanager
def _surrounded(call: Call) -> Iterator[None]:
    code, function = call.setup.spec.code, call.function
    seed, keeps = call.values["seed"], function.convention.keeps_seeds
    with (
        _abortable(function.observed),
        expected_surroundings(bool({"plt", "matplotlib.pyplot"} & code.mentioned)),
        seeds_redirected(code.target, seed, function.observed.seeds, keeps),
        objective_by_name(code.target, _replaced(call, BY_NAME), function),
    ):
        yield


@contextmanager
def _abortable(observed: Observations) -> Iterator[None]:
    """Let a trial end an endless loop. It counts CPU time, so a debugger may wait at will."""
    thread, stop = ctypes.c_ulong(threading.get_ident()), ctypes.py_object(RunOver)
    observed.clock = time.process_time
    observed.abort = lambda: ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, stop)
    try:
        yield
    finally:
        observed.abort = None


def _replaced(call: Call, place: str) -> list[str]:
    """The code's own functions, or its methods, that the objective stands in for."""
    named = (p.name for p in call.setup.spec.parameters if p.place == place)
    return [name for name in named if call.setup.roles.get(name) == "objective"]


def _target(call: Call) -> Any:
    """The function or class; or a subclass of it that has the objective for a method."""
    target = call.setup.spec.code.target
    methods = dict.fromkeys(_replaced(call, BY_METHOD), staticmethod(call.function))
    return type(target)(target.__name__, (target,), methods) if methods else target


def _apply(code: Callable[..., Any], taken: list[inspect.Parameter], call: Call) -> Any:
    arguments = gathered(call.keywords(), call.setup.spec.parameters)
    by_place = [arguments.get(p.name, p.default) for p in taken if p.kind is p.POSITIONAL_ONLY]
    by_name = [p.name for p in taken[len(by_place) :] if p.name in arguments]
    return code(*by_place, **{name: arguments[name] for name in by_name})


def _tell(optimiser: Any, told: list[str], points: Any, fitness: Any) -> None:
    values_first = _VALUES.fullmatch(told[0])
    if len(told) == 2:
        optimiser.tell(*((fitness, points) if values_first else (points, fitness)))
    elif values_first:
        optimiser.tell(fitness)
    else:
        optimiser.tell(list(zip(np.atleast_2d(points), np.ravel(fitness).tolist(), strict=True)))


def _generation(optimiser: Any) -> int | None:
    """The size of a generation, if the optimiser has an attribute for it."""
    sizes = (getattr(optimiser, name) for name in dir(optimiser) if sure_role(name) == "population")
    return next((int(size) for size in sizes if isinstance(size, int | np.integer)), None)
