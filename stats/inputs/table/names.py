"""The parts of a name such as `PSO_F5_D10_results`, and the labels in a table's header."""

import re
from collections.abc import Sequence
from functools import lru_cache

from stats.inputs.table.layout import KEYS, Layout
from stats.inputs.table.table import PLACE, Column, Table
from stats.inputs.vocabulary import DIM, RUN, algorithm_in, dim_in, is_measure, problem_in, role_of

_FILLER = re.compile(
    r"(?:results?|resultados?|res|data|raw|all|final|out(?:put)?s?|summary|stat(?:istic)?s|details?"
    r"|experiments?|table|sheet|runs?|log|benchmarks?|cec|bbob|of|on|for|csv|txt)(?:[0-9]{2,4})?",
    re.IGNORECASE,
)
_CEC_NUMBERS = re.compile(r"_([12]?[0-9]|30)_(2|5|10|15|20|30|50|100)$")


def pieces_of(text: str) -> list[str]:
    """Split a name into the parts that `file part 2` counts."""
    return re.split(r"[\s_]+" if re.search(r"[\s_]", text) else "-", text)


@lru_cache(maxsize=4096)
def part_of(text: str, role: str) -> str:
    """Return the part of a name that gives a role, which is empty if there is none.

    The algorithm is what remains without the other parts and without words such as `results`.
    So is the problem, unless the name holds a well-known one.
    """
    text = _CEC_NUMBERS.sub(r"_F\1_D\2", text) if algorithm_in(text) else text
    if role == "dim":
        return str(dim_in(text) or "")
    if role == "run":
        return run[1] if (run := RUN.search(text)) else ""
    rest = DIM.sub(" ", RUN.sub(" ", text))
    if problem := problem_in(rest):
        if role == "problem":
            return problem[0]
        rest = rest.replace(problem[0], " ", 1)
    rest = _trimmed(rest, "_" if "_" in text else " ")
    return "" if rest.isdigit() else rest


def _trimmed(text: str, separator: str) -> str:
    pieces = re.split(r"[\s_]+", re.sub(r"(?i)[-.]results?$|^results?[-.]", "", text))
    for end in (0, -1):
        while pieces and _is_filler(pieces[end].strip("-.,:=()")):
            pieces.pop(end)
    return separator.join(pieces).strip("-.,:")


def _is_filler(word: str) -> bool:
    is_role = role_of(word) in ("algorithm", "problem")
    return not word or is_role or is_measure(word) or bool(_FILLER.fullmatch(word))


def labels_in(table: Table, layout: Layout, role: str, place: str) -> list[str]:
    """Return the label that the header, a name or a number gives to each column of results."""
    columns = table.among(layout["value"])
    if place.startswith("header"):
        return _header_labels(columns, layout, role, place)
    label = place if place.isdigit() else _label_in_name(table, layout, role, place)
    if not label:
        raise table.error(f"the {place} gives no {role}; check --columns")
    return [label] * len(columns)


def _label_in_name(table: Table, layout: Layout, role: str, place: str) -> str:
    """Return the label that a place such as `file` or `file part 2` gives to a role."""
    match = PLACE.fullmatch(place)
    assert match
    text = table.names.get(match[1], "")
    pieces = pieces_of(text)
    if match[2]:
        label = "".join(pieces[int(match[2]) - 1 : int(match[2])])
        return (part_of(label, role) or label) if role in ("dim", "run") else label
    text = without_parts(text, place, layout)
    if role == "dim":
        digits = re.findall("[0-9]+", text)
        return part_of(text, role) or (digits[0] if len(digits) == 1 else "")
    if len(layout[role]) > 1 and layout[role][0] != place and layout.roles_in(place) == [role]:
        return text
    if role == "problem" and match[1] in ("title", "sheet") and layout.roles_in(place) == [role]:
        own = _trimmed(DIM.sub(" ", text), "_" if "_" in text else " ")
        if own and len(pieces_of(own)) < 4 and not algorithm_in(own):
            return own  # such as "shifted sphere 2", of which only a part is well known
    return part_of(text, role) or text


def without_parts(text: str, place: str, layout: Layout) -> str:
    """Return a name without the parts, such as `file part 2`, that have roles of their own."""
    taken = {other for key in KEYS for other in layout[key]}
    pieces = pieces_of(text)
    rest = [piece for i, piece in enumerate(pieces, start=1) if f"{place} part {i}" not in taken]
    return text if rest == pieces else "_".join(rest)


def line_labels(columns: Sequence[Column], line: int) -> list[str]:
    """Return a line of the header over these columns, without a measure that they all share."""
    pairs = [(column.lines[line], column.labels[line]) for column in columns]
    shared = len({cell.replace(label, "", 1).casefold() for cell, label in pairs}) == 1
    return [label if shared else cell for cell, label in pairs]


def _header_labels(columns: Sequence[Column], layout: Layout, role: str, place: str) -> list[str]:
    """Return the label that `header` or `header 2` gives to a role in each of these columns."""
    lines = list(range(len(columns[0].lines)))
    taken = {other for key in KEYS for other in layout[key]}
    if place == "header":
        lines = [line for line in lines if f"header {line + 1}" not in taken]
    else:
        lines = lines[int(place[-1]) - 1 : int(place[-1])]
    if not lines:
        prefix = {"algorithm": "A", "problem": "F"}.get(role, "")
        return [f"{prefix}{position}" for position in range(1, len(columns) + 1)]
    cells = zip(*(line_labels(columns, line) for line in lines), strict=True)
    labels = [" ".join(dict.fromkeys(filter(None, own))) for own in cells]
    if role in ("dim", "run") or sum(place in layout[key] for key in KEYS) > 1:
        labels = [part_of(label, role) or label for label in labels]
    return [label or column.name for label, column in zip(labels, columns, strict=True)]
