"""The built-in algorithms: a module for each native one, and `adapters` to other people's."""

import copy
from collections.abc import Callable
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from optcore.algorithm import Algorithm
from optcore.algorithm_catalogue import NATIVE_IDS, module_of
from optcore.algorithms import adapters
from optcore.algorithms.adapters import libraries
from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.forms import adapter_of, adapter_of_file
from optcore.algorithms.adapters.inspection.files import file_id
from optcore.algorithms.adapters.python_files import load_code
from optcore.errors import ConfigError, unknown

AlgorithmLike = str | PathLike[str] | Algorithm | Callable[..., Any]


def get_algorithm(algorithm: AlgorithmLike, /, **settings: Any) -> Algorithm:
    """Return a new, validated algorithm with these settings.

    It may be an id, a subclass of Algorithm or an instance of one, a plain function, a class in
    one of the usual forms, a library's algorithm, or the id of a file, as a study takes it.
    """
    if isinstance(algorithm, Foreign) and not settings:  # It keeps nothing from run to run.
        return copy.copy(algorithm)
    if isinstance(algorithm, Algorithm):
        return get_algorithm(type(algorithm), **{**algorithm.settings(), **settings})
    kind = _class_of(algorithm)
    if kind.search is Algorithm.search:
        raise ConfigError(f"{kind.__name__} has no method search(self, evaluator, rng)")
    return kind.configure(settings)


def algorithm_ids() -> list[str]:
    """Return the id of every built-in algorithm, the native ones first."""
    return [*NATIVE_IDS, *adapters.ids()]


def is_known(id: str) -> bool:
    """Whether an id is built in, or belongs to an optional library, installed or not."""
    return id in algorithm_ids() or libraries.is_id(id)


def _class_of(algorithm: Any) -> type[Algorithm]:
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        return algorithm
    if isinstance(algorithm, PathLike):
        algorithm = str(Path(algorithm))
    if not isinstance(algorithm, str):
        return adapter_of(algorithm)
    if file := file_id(algorithm):
        return (
            _class_of(load_code(algorithm)) if file.language == "python" else adapter_of_file(file)
        )
    if algorithm in NATIVE_IDS:
        return _native_class(algorithm)
    if not is_known(algorithm):
        raise unknown("algorithm", algorithm, algorithm_ids())
    return adapters.load(algorithm)


def _native_class(id: str) -> type[Algorithm]:
    defined = vars(import_module(module_of(id))).values()
    return next(item for item in defined if isinstance(item, type) and vars(item).get("id") == id)
