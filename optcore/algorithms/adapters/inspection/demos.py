"""Leaving out the demonstration with which a script ends, so that importing it only defines.

The algorithm worked when the script first called it, so all that it needs stands above that call.
"""

import ast
import re
from collections.abc import Iterable, Iterator

from optcore.algorithms.adapters.inspection.roles import is_objective_name, read_roles, sure_role
from optcore.algorithms.adapters.spec import Parameter

Definition = ast.FunctionDef | ast.ClassDef
_MARK = b"# optrial left out the rest of this file\n"


def without_demo(source: bytes, name: str) -> bytes:
    """Cut a file at the first statement that runs the algorithm; `name` may be empty."""
    try:
        body = ast.parse(source).body
    except SyntaxError:  # Importing it will say where.
        return source
    defined = {node.name: node for node in body if isinstance(node, Definition)}
    searches = {key for key, node in defined.items() if is_search(node)}
    meant = [node for key, node in defined.items() if name in (key, "")]
    if not meant or (b"optcore" in source and any(getattr(node, "bases", ()) for node in meant)):
        return source  # A subclass of optcore.Algorithm is imported as it is.
    cut = first_use(body, defined, {name}, defined[name].lineno) if name else None
    # Below the last definition, another algorithm's demonstration can go too.
    other = first_use(body, defined, searches, max(node.lineno for node in defined.values()))
    cut = min(filter(None, [cut, other]), default=None)
    if cut is None:
        return source
    return b"".join(source.splitlines(keepends=True)[: cut - 1]) + _MARK


def remarks(source: bytes) -> list[str]:
    """Say what `without_demo` has left out of this, if anything."""
    kept, mark, _ = source.partition(_MARK)
    if not mark:
        return []
    return [f"the demonstration from line {len(kept.splitlines()) + 1} on is not run"]


def is_search(node: Definition) -> bool:
    """Say whether a function or a class takes what a search does, or is asked and told."""
    functions = [item for item in ast.walk(node) if isinstance(item, ast.FunctionDef)]
    roles = {sure_role(argument.arg) for function in functions for argument in function.args.args}
    names = {function.name for function in functions}
    is_told_much = len(roles - {None}) > 1 and any(map(is_objective_name, called(node)))
    likely = {role for function in functions for role in _likely_roles(function)}
    is_told_much |= roles >= {"iterations", "population"} or likely >= {"objective", "iterations"}
    is_told_much |= roles >= {"iterations", "lower", "upper"}
    return "objective" in roles or is_told_much or names >= {"ask", "tell"}


def _likely_roles(function: ast.FunctionDef) -> Iterable[str]:
    return read_roles([Parameter(argument.arg) for argument in function.args.args], {}).values()


def first_use(
    body: list[ast.stmt], defined: dict[str, Definition], names: set[str], after: int
) -> int | None:
    """Return the line of the first statement that calls one of the names, directly or not."""
    names = set(names)
    while callers := {k for k, node in defined.items() if names & set(called(node))} - names:
        names |= callers
    for node in body:
        guarded = isinstance(node, ast.If) and re.search("__name__", ast.unparse(node.test))
        runs = not guarded and not isinstance(node, Definition) and names & set(called(node))
        if runs and node.lineno > after:
            return node.lineno
    return None


def called(node: ast.AST) -> Iterator[str]:
    """Yield the names that a statement calls, apart from those inside a lambda."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        yield node.func.id
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.Lambda):
            yield from called(child)
