"""The native algorithms' ids and names, known without importing any algorithm or Numba.

A native algorithm is the module `optcore.algorithms.<id>`. Reports print its id in capitals,
unless the module assigns another name to `PAPER_NAME`.
"""

import ast
import pkgutil
from functools import cache
from pathlib import Path

_PACKAGE = "optcore.algorithms"
_FOLDER = Path(__file__).with_name("algorithms")

HYBRIDS = ("hpsode", "jadegbo", "mhde", "pgp", "pgs_pso", "pso_grg")
"""The hybrids of the five papers that optrial reruns."""

RIVALS = tuple(
    module.name
    for module in pkgutil.iter_modules([str(_FOLDER)])
    if not module.ispkg and module.name not in (*HYBRIDS, "native")
)
"""The algorithms that the hybrids are made from, and those that they are compared with."""

NATIVE_IDS = (*HYBRIDS, *RIVALS)


def module_of(id: str) -> str:
    """Return the name of the module that defines a native algorithm."""
    return f"{_PACKAGE}.{id}"


def id_of_module(module: str) -> str | None:
    """Return the id of the native algorithm that a module defines, or None for any other module."""
    package, _, name = module.rpartition(".")
    return name if package == _PACKAGE and name in NATIVE_IDS else None


@cache
def paper_name(id: str) -> str:
    """Return the name that papers print for a native algorithm, read from its module's source."""
    for statement in ast.parse((_FOLDER / f"{id}.py").read_bytes()).body:
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "PAPER_NAME":
            return str(ast.literal_eval(statement.value))
    return id.upper()
