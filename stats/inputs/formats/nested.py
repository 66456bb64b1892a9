"""Nested lists and mappings, as JSON and MATLAB hold them, laid out as grids.

A mapping of single values is a row, and so is each number in a list. The keys on the way there
are its first cells, in columns named `key 1`, `key 2` and so on. Rows of one kind make a grid.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from stats.inputs.formats.grid import MALFORMED, Grid, grid_of, refusing
from stats.inputs.vocabulary import is_measure, role_of
from stats.limits import check_limit

Row = dict[str, Any]


def json_grids(text: str, path: Path) -> list[Grid]:
    """Read a JSON document, or one on each line."""
    check_limit("cells", text.count(","), path)
    documents: list[Any] = []
    decoder, position, text = json.JSONDecoder(), 0, text.strip()
    with refusing(MALFORMED, f"{path} is not valid JSON (<error>)"):
        while not documents or position < len(text):
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
            while text[position : position + 1].isspace():
                position += 1
        return nested_grids(documents[0] if len(documents) == 1 else documents, path)


def nested_grids(tree: Any, path: Path, sheet: str = "") -> list[Grid]:
    """Return the grids in a tree. Each is named for `sheet`, and for the field that held it."""
    kinds: dict[tuple[str, int], list[Row]] = {}
    grids = []
    for field, keys, found in _walk(tree, {}, ""):
        name = ".".join(filter(None, [sheet, field]))
        if isinstance(found, dict):
            kinds.setdefault((name, len(keys)), []).append(keys | found)
        else:
            caption = " ".join(map(str, keys.values()))
            grids.append(grid_of(found, path, sheet=name, caption=caption))
    for (name, _), rows in kinds.items():
        header = list(dict.fromkeys(key for row in rows for key in row))
        check_limit("cells", len(header) * len(rows), path)
        body = ([row.get(key) for key in header] for row in rows)
        grids.append(grid_of([header, *body], path, first=0, sheet=name))
    return grids


def _walk(node: Any, keys: Row, field: str) -> Iterator[tuple[str, Row, Any]]:
    """Yield each row or matrix under a node, with the field that holds it and the keys above."""
    node = _as_records(node)
    if isinstance(node, dict):
        yield from _walk_mapping(node, keys, field)
    elif not isinstance(node, list):
        return
    elif _is_flat(node):
        if not any(isinstance(item, str) for item in node):
            if keys:
                yield from ((field, keys, {field or "value": item}) for item in node)
            else:
                yield field, keys, [[item] for item in node]
    elif all(isinstance(item, list) and _is_flat(item) for item in node):
        yield field, keys, node
    else:
        for item in node:
            yield from _walk(_flattened(item), keys, field)


def _walk_mapping(node: Row, keys: Row, field: str) -> Iterator[tuple[str, Row, Any]]:
    single = {key: value for key, value in node.items() if not isinstance(value, list | dict)}
    labels = {k: v for k, v in single.items() if isinstance(v, str) or role_of(k)}
    if len(labels) < len(single) or (single and len(single) == len(node)):
        yield field, keys, single
    depth = sum(key.startswith("key ") for key in keys) + 1
    for key, child in node.items():
        if key in single:
            continue
        if is_measure(key) or key.lower() in ("runs", "config", "settings", "params", "parameters"):
            yield from _walk(child, keys | labels, key)
        else:
            yield from _walk(child, keys | labels | {f"key {depth}": key}, field)


def _is_flat(items: Any) -> bool:
    return not any(isinstance(item, list | dict) for item in items)


def _flattened(item: Any) -> Any:
    """Return a record with the fields of the plain mappings inside it as its own."""
    if not isinstance(item, dict):
        return item
    record: Row = {}
    for key, value in item.items():
        if isinstance(value, dict) and _is_flat(value.values()):
            record |= {f"{key}.{name}": inner for name, inner in value.items()}
        else:
            record[key] = value
    return record


def _as_records(node: Any) -> Any:
    """Turn a mapping of columns into records, and names paired with lists into a mapping."""
    if isinstance(node, list) and node and all(isinstance(item, list) for item in node):
        for pairs in (node, list(zip(*node, strict=False))):
            if pairs and all(list(map(type, pair)) == [str, list] for pair in pairs):
                return [{name: values} for name, values in pairs]
    if not isinstance(node, dict) or not any(role_of(key) for key in node):
        return node
    columns = []
    for column in node.values():
        if isinstance(column, dict) and all(key.isdigit() for key in column):
            column = list(column.values())
        if not isinstance(column, list) or not _is_flat(column):
            return node
        columns.append(column)
    if len({len(column) for column in columns}) > 1:
        return node
    return [dict(zip(node, row, strict=True)) for row in zip(*columns, strict=True)]
