"""The part of a Jupyter notebook that an algorithm needs, as the text of a module."""

import ast
import json
import re
from collections.abc import Iterator

from optcore.algorithms.adapters.inspection.demos import Definition, called, first_use, is_search
from optcore.errors import ConfigError

_MAGIC = re.compile(r"^([ \t]*)(?:\w+\s*=\s*)?[%!][A-Za-z].*", re.MULTILINE)


def module_of_notebook(file: str, content: bytes, name: str) -> bytes:
    """Return the statements that the algorithm `name` rests on; without a name, those of any.

    Installations, demonstrations, plots and outputs thus stay out, wherever they stand. As in a
    file, so does all that follows the algorithm's first call.
    """
    statements = list(_statements(file, content))
    defined = [node for node, _ in statements if isinstance(node, Definition)]
    meant = {node.name for node in defined if node.name == name}
    meant = meant or {node.name for node in defined if is_search(node) or _has_bases(node)}
    statements = statements[: _before_first_use([node for node, _ in statements], meant)]
    defined = [node for node, _ in statements if isinstance(node, Definition)]
    shared = {node.name: _declared_global(node) for node in defined}
    imported = {word for node, _ in statements if _is_import(node) for word in _changed(node)}
    needed, kept = set(meant), set[int]()
    while True:
        more = {
            place
            for place, (node, _) in enumerate(statements)
            if place not in kept and _is_needed(node, needed, meant, imported, shared)
        }
        if not more:
            return "\n".join(statements[place][1] for place in sorted(kept)).encode() + b"\n"
        kept |= more
        needed |= {word for place in more for word in _read(statements[place][0])}


def _statements(file: str, content: bytes) -> Iterator[tuple[ast.stmt, str]]:
    try:
        cells = [cell for cell in json.loads(content)["cells"] if cell["cell_type"] == "code"]
        texts = ["".join(cell["source"]) for cell in cells]
    except (ValueError, KeyError, TypeError) as error:
        raise ConfigError(f"{file} is not a Jupyter notebook of format 4: {error}") from None
    for number, text in enumerate(texts, 1):
        text = _MAGIC.sub(r"\1pass", re.sub(r"\A\s*%%.*", "", text))
        try:
            body = ast.parse(text).body
        except SyntaxError as error:
            if re.search(r"^(def|class) ", text, re.MULTILINE):
                raise ConfigError(f"{file}, code cell {number}: {error.msg}") from None
            continue
        yield from ((node, ast.unparse(node)) for node in body)


def _before_first_use(body: list[ast.stmt], meant: set[str]) -> int:
    """How many statements precede the algorithm's first call, after which others may change it."""
    for number, node in enumerate(body, 1):
        node.lineno = number  # Each cell has counted its own lines.
    defined = {node.name: node for node in body if isinstance(node, Definition)}
    first = first_use(body, defined, meant, max((defined[n].lineno for n in meant), default=0))
    return first - 1 if first else len(body)


def _is_needed(
    node: ast.stmt,
    needed: set[str],
    meant: set[str],
    imported: set[str],
    shared: dict[str, set[str]],
) -> bool:
    if _is_import(node):
        return bool(_changed(node) & {"*", *needed}) or "__future__" in ast.unparse(node)
    if isinstance(node, Definition):
        return node.name in needed
    changed = _changed(node).union(*(shared.get(name, ()) for name in called(node)))
    return bool(changed & needed - imported) and not _read(node) & meant


def _declared_global(node: ast.stmt) -> set[str]:
    return {name for item in ast.walk(node) if isinstance(item, ast.Global) for name in item.names}


def _is_import(node: ast.stmt) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)


def _has_bases(node: ast.stmt) -> bool:
    return isinstance(node, ast.ClassDef) and bool(node.bases)


def _changed(node: ast.stmt) -> set[str]:
    """The names that a statement binds, or whose objects it may alter."""
    names = set()
    for item in ast.walk(node):
        if isinstance(item, ast.alias):
            names.add(item.asname or item.name.partition(".")[0])
        elif isinstance(getattr(item, "ctx", None), ast.Store):
            names.add(re.split(r"\W", ast.unparse(item))[0])
        elif isinstance(item, ast.Expr) and isinstance(item.value, ast.Call):
            owner, dot, _ = ast.unparse(item.value.func).partition(".")
            if dot:
                names.add(owner)
    return names


def _read(node: ast.stmt) -> set[str]:
    """The global names that a statement reads."""
    if isinstance(node, ast.ClassDef):
        parts = [*node.bases, *node.decorator_list]
        outer = {item.id for part in parts for item in ast.walk(part) if isinstance(item, ast.Name)}
        return outer.union(*map(_read, node.body))
    names = [item for item in ast.walk(node) if isinstance(item, ast.Name)]
    read = {item.id for item in names}
    if isinstance(node, ast.FunctionDef):
        own = {item.arg for item in ast.walk(node) if isinstance(item, ast.arg)}
        own |= {item.id for item in names if isinstance(item.ctx, ast.Store)}
        defaults = {item.id for item in ast.walk(node.args) if isinstance(item, ast.Name)}
        return (read - own).union(defaults, _declared_global(node))
    return read
