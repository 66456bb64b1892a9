"""What a Python file imports, read from its source, so that imports inside functions count too."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from optcore import ConfigError


class Import(NamedTuple):
    """Something that an import statement may mean as a module.

    Attributes:
        level: The number of leading dots.
        idle: It is never run when the file is imported: it is for scripts or type checkers.
        tried: It stands in a ``try``, so the file may do without it.
    """

    parts: tuple[str, ...]
    level: int
    idle: bool
    tried: bool


def imports_of(path: Path | str, source: bytes) -> list[Import]:
    try:
        tree = ast.parse(source, str(path))
    except (SyntaxError, ValueError) as error:
        line = f", line {error.lineno}" if isinstance(error, SyntaxError) and error.lineno else ""
        raise ConfigError(f"{path}{line}: {type(error).__name__}: {error.args[0]}") from error
    return list(_within(tree, False, False))


def packages_imported(path: Path | str, source: bytes) -> set[str]:
    """The top-level names that running the file's code may import."""
    return {found.parts[0] for found in imports_of(path, source) if not (found.level or found.idle)}


def _within(node: ast.AST, idle: bool, tried: bool) -> Iterator[Import]:
    if isinstance(node, ast.Import):
        yield from (Import(tuple(a.name.split(".")), 0, idle, tried) for a in node.names)
    elif isinstance(node, ast.ImportFrom):
        base = node.module.split(".") if node.module else []
        yield from (Import((*base, a.name), node.level, idle, tried) for a in node.names)
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            unrun = isinstance(node, ast.If) and child in node.body and _never_holds(node.test)
            attempt = isinstance(node, ast.Try) and child in node.body and bool(node.handlers)
            yield from _within(child, idle or unrun, tried or attempt)


def _never_holds(test: ast.expr) -> bool:
    return ast.unparse(test) in ("__name__ == '__main__'", "TYPE_CHECKING", "typing.TYPE_CHECKING")
