"""Benchmark problems, optimisation algorithms, and the evaluator that keeps them fair.

The public names load on first use, so that `stats` and the commands can import the light modules
(`wording`, `errors`, `suites` and `algorithm_catalogue`) without waiting for Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optcore.algorithm import Algorithm
    from optcore.algorithms import get_algorithm
    from optcore.algorithms.adapters.python_files import load_code
    from optcore.behaviour import Behaviour
    from optcore.errors import ConfigError
    from optcore.evaluator import Evaluator
    from optcore.problem import Problem
    from optcore.problems import get_problem
    from optcore.run import Result, minimize
    from optcore.settings import setting

__all__ = [
    "Algorithm",
    "Behaviour",
    "ConfigError",
    "Evaluator",
    "Problem",
    "Result",
    "get_algorithm",
    "get_problem",
    "load_code",
    "minimize",
    "setting",
]

_MODULES = {
    "Algorithm": "algorithm",
    "Behaviour": "behaviour",
    "ConfigError": "errors",
    "Evaluator": "evaluator",
    "Problem": "problem",
    "Result": "run",
    "get_algorithm": "algorithms",
    "get_problem": "problems",
    "load_code": "algorithms.adapters.python_files",
    "minimize": "run",
    "setting": "settings",
}

if not TYPE_CHECKING:  # A type checker would otherwise accept any name.

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
