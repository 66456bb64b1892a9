"""Importing an algorithm from a Python file or a notebook, and telling it from its helpers."""

import ast
import importlib
import inspect
import itertools
import re
import sys
from contextlib import suppress
from functools import lru_cache
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from optcore.algorithm import Algorithm
from optcore.algorithms.adapters import libraries
from optcore.algorithms.adapters.inspection import python_calls
from optcore.algorithms.adapters.inspection.bytecode import mentions
from optcore.algorithms.adapters.inspection.demos import without_demo
from optcore.algorithms.adapters.inspection.files import file_id
from optcore.algorithms.adapters.inspection.notebooks import module_of_notebook
from optcore.algorithms.adapters.inspection.python_code import (
    evolves_population,
    likeness_to_algorithm,
    may_repeat,
)
from optcore.algorithms.adapters.runners.python_surroundings import expected_surroundings
from optcore.algorithms.adapters.spec import CodeRefusedError
from optcore.errors import ConfigError, unknown
from optcore.running.capture_output import captured
from optcore.wording import listed

_neighbours: dict[str, Path] = {}
"""The modules that files have imported from their own folders, each with that folder."""


def load_code(id: str, beside: str | PathLike[str] | None = None) -> Any:
    """Return a function or a class from a file or a notebook, without running its demonstration.

    Args:
        id: `FILE.py:Name` or `FILE.ipynb:Name`. The name may be left out if the file has one
            algorithm.
        beside: A file from whose folder the path starts, such as `__file__`. By default it starts
            from the working folder.

    Raises:
        ConfigError: The file cannot be read, or does not have that name.
    """
    file = file_id(id)
    if not file or file.language != "python":
        raise ConfigError(f"{id!r} is not of the form FILE.py:Name or FILE.ipynb:Name")
    path = (Path(beside).parent if beside else Path()) / Path(file.path).expanduser()
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}") from error
    module = _imported(path.resolve(), source_of(path, content, file.name))
    return algorithm_in(module, file.path, file.name)


def source_of(path: Path, content: bytes, name: str) -> bytes:
    """Return the part of a Python file or a notebook that defines the algorithm `name`."""
    file = path.name
    if file.endswith(".ipynb"):
        return module_of_notebook(file, content, name)
    if not (name or re.search(rb"\b(def|class)\s", content)):  # Importing it would run it.
        raise ConfigError(f"{file} defines no function or class; put its search into a function")
    if python_calls.VARIABLE.encode() in content:  # It is a study's own copy.
        return content
    return without_demo(content, name) + python_calls.line_of_values(path.resolve(), content)


def files_loaded_by(source: bytes) -> list[str]:
    """Return the paths, from its folder, of the files that a wrapper gives to `load_code`."""
    ids = re.findall(
        r"""\bload_code\(\s*(["'])(.+?)\1,\s*beside=__file__""", source.decode("utf-8", "replace")
    )
    return [file.path for _, id in ids if (file := file_id(id))]


def algorithm_in(module: ModuleType, file: str, name: str) -> Any:
    """Return what a module calls `name`, or without one, its only algorithm."""
    if name in vars(module):
        return vars(module)[name]
    own = {
        key: item
        for key, item in vars(module).items()
        if (inspect.isfunction(item) or inspect.isclass(item))
        and item.__module__ == module.__name__
    }
    meant = _algorithms(own)
    if name:
        raise ConfigError(f"{file}: {unknown('algorithm', name, meant or own)}")
    choices = meant or list(own)
    if len(choices) == 1:
        return own[choices[0]]
    if not own:
        raise CodeRefusedError(f"{file} defines no function or class", file)
    raise CodeRefusedError(
        f"say which algorithm in {file} is meant, as in {file}:{choices[0]}; it has "
        f"{listed(choices, 12)}",
        None if meant else f"{file}:{choices[0]}",
    )


def _algorithms(own: dict[str, Any]) -> list[str]:
    """Subclasses of Algorithm, or else code that takes a problem and is no part of another such."""
    if native := [k for k, v in own.items() if inspect.isclass(v) and issubclass(v, Algorithm)]:
        return native
    counts = {
        key: 3
        if libraries.adapter_of(item) or evolves_population(item)
        else likeness_to_algorithm(item)
        for key, item in own.items()
    }
    enough = max([1, *counts.values()])
    meant = [key for key in own if counts[key] >= enough]
    parts = {
        inner
        for outer, inner in itertools.permutations(meant, 2)
        if own[inner].__name__ in mentions(own[outer]) - {own[outer].__name__}
        and not may_repeat(own[outer], own[inner])
    }
    return [key for key in meant if key not in parts]


@lru_cache(maxsize=64)  # The trials of a function are remembered for as long as it lives.
def _imported(path: Path, source: bytes) -> ModuleType:
    """Run a file with its folder on the path, as well as the one above its package."""
    module = ModuleType(f"optrial_file_{_imported.cache_info().misses}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    top = next(folder for folder in path.parents if not (folder / "__init__.py").exists())
    module.__package__ = ".".join(path.parent.relative_to(top).parts)  # for its relative imports
    own = {p.stem for p in path.parent.iterdir() if p.suffix == ".py" or p.is_dir()} - {path.stem}
    for name in own & _neighbours.keys():
        if _neighbours[name] != path.parent:  # Another algorithm's `utils`.
            for loaded in [key for key in sys.modules if key.partition(".")[0] == name]:
                del sys.modules[loaded]
    absent = own - sys.modules.keys()
    try:
        tree = ast.parse(source, str(path))
    except SyntaxError as error:
        raise ConfigError(f"{path.name}, line {error.lineno}: {error.msg}") from None
    usual = sys.path.copy()
    sys.path[:] = [str(path.parent), *usual, str(top), str(path.parent.parent)]
    try:
        with captured(), expected_surroundings(b"pyplot" in source):
            exec(compile(tree, str(path), "exec", dont_inherit=True), vars(module))
            for name in sorted(_imports_in_functions(tree)):  # They come too late for the path.
                if name.partition(".")[0] in own:
                    with suppress(Exception):
                        importlib.import_module(name)
    finally:
        sys.path[:] = usual
        _neighbours.update(dict.fromkeys(absent & sys.modules.keys(), path.parent))
    return module


def _imports_in_functions(tree: ast.AST) -> set[str]:
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    names: set[str] = set()
    for node in (inner for function in functions for inner in ast.walk(function)):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.add(node.module)
    return names
