"""The values that an author's own calls give to Python arguments without a default or a role."""

import ast
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from optcore.algorithms.adapters.inspection.demos import Definition, is_search
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.spec import NoDefault, Parameter

VARIABLE = "_optrial_shown"
"""Maps each algorithm in a module to its arguments' values, each with the file that shows it."""


def line_of_values(path: Path, source: bytes) -> bytes:
    """Return the line that sets `VARIABLE`, or nothing if no call shows a value that is needed.

    The calls are those in the file, and in the files beside and above it that import it. The line
    travels with the source, so a worker needs none of those.
    """
    shown = _shown(path, source)
    return f"\n{VARIABLE} = {shown!a}\n".encode() if shown else b""


def drivers_of(path: Path, read: Callable[[Path], bytes]) -> set[Path]:
    """Return the other files on whose calls `line_of_values` rests, which a study has to keep."""
    return {other for other, _ in _importers(path)} if _shown(path, read(path)) else set()


def _shown(path: Path, source: bytes) -> dict[str, dict[str, tuple[Any, str]]]:
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return {}
    shown = {}
    for node in tree.body:
        if isinstance(node, Definition) and is_search(node):
            signatures = _signatures(node)
            if needed := _needed(signatures):
                callers = {path.name: tree} | {file.name: own for file, own in _importers(path)}
                if values := _values(node, signatures, needed, callers):
                    shown[node.name] = values
    return shown


def _signatures(node: Definition) -> dict[str, list[Parameter]]:
    """What a function takes, or a class and its public methods, by the name that calls each."""
    if isinstance(node, ast.FunctionDef):
        return {node.name: _parameters(node.args)}
    inner = {one.attr for one in ast.walk(node) if isinstance(one, ast.Attribute)}
    return {
        node.name if one.name == "__init__" else one.name: _parameters(one.args)[1:]
        for one in node.body
        if isinstance(one, ast.FunctionDef) and not one.decorator_list
        if one.name == "__init__" or one.name not in inner
    }


def _parameters(taken: ast.arguments) -> list[Parameter]:
    by_place = [*taken.posonlyargs, *taken.args]
    defaults = [*[None] * (len(by_place) - len(taken.defaults)), *taken.defaults]
    pairs = zip([*by_place, *taken.kwonlyargs], [*defaults, *taken.kw_defaults], strict=True)
    return [
        Parameter(one.arg, NoDefault.OPTIONAL if default else NoDefault.REQUIRED)
        for one, default in pairs
    ]


def _needed(signatures: dict[str, list[Parameter]]) -> set[str]:
    parameters = [parameter for listed in signatures.values() for parameter in listed]
    return {p.name for p in parameters if p.required} - read_roles(parameters, {}).keys()


def _importers(path: Path) -> Iterator[tuple[Path, ast.Module]]:
    importing = re.compile(rb"(?m)^\s*(from|import)\b.*\b" + re.escape(path.stem.encode()) + rb"\b")
    for other in sorted(file for folder in path.parents[:2] for file in folder.glob("*.py")):
        with suppress(OSError, SyntaxError, ValueError):
            if other != path and importing.search(content := other.read_bytes()):
                yield other, ast.parse(content)


def _values(
    node: Definition,
    signatures: dict[str, list[Parameter]],
    needed: set[str],
    callers: dict[str, ast.Module],
) -> dict[str, tuple[Any, str]]:
    """The constants on which all calls agree."""
    seen: dict[str, list[tuple[Any, str]]] = defaultdict(list)
    for file, tree in callers.items():
        outside = [statement for statement in tree.body if statement is not node]
        calls = [
            (ast.unparse(call.func).rpartition(".")[2], call)
            for statement in outside
            for call in ast.walk(statement)
            if isinstance(call, ast.Call)
        ]
        if node.name not in dict(calls):
            continue
        for name, call in calls:
            names = [parameter.name for parameter in signatures.get(name, ())]
            is_plain = not any(isinstance(one, ast.Starred) for one in call.args)
            given = dict(zip(names, call.args, strict=False)) if is_plain else {}
            given |= {one.arg: one.value for one in call.keywords if one.arg}
            for argument in needed.intersection(names):
                seen[argument].append((_constant(given.get(argument), outside), file))
    return {
        argument: values[0]
        for argument, values in sorted(seen.items())
        if all(value is not None and value == values[0][0] for value, _ in values)
    }


def _constant(value: ast.expr | None, scope: list[ast.stmt]) -> Any:
    """A finite number, truth value or text that is written out, or is a variable's only value."""
    if isinstance(value, ast.Name):
        name, nodes = value.id, [node for statement in scope for node in ast.walk(statement)]
        stores = [
            node
            for node in nodes
            if (isinstance(node, ast.arg) and node.arg == name)
            or (isinstance(node, ast.Name) and node.id == name and type(node.ctx) is ast.Store)
        ]
        assigned = (node for node in nodes if isinstance(node, ast.Assign))
        value = next((node.value for node in assigned if node.targets == stores), None)
    with suppress(ValueError, TypeError):
        found = ast.literal_eval(value) if value else None
        if isinstance(found, int | str) or (isinstance(found, float) and math.isfinite(found)):
            return found
    return None
