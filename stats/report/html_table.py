"""Tables as HTML. A page has some ten thousand cells, for which a template would be slow."""

import json
from collections.abc import Iterable, Mapping, Sequence

from markupsafe import Markup, escape

from stats.report.table import ReportTable, TableCell

_PRINTED_CHARACTERS = 118  # across a sheet of A4 or letter paper, in the tables' printed size
_LONG_KEY = 28


def table_html(source: ReportTable, names: Mapping[str, str], algorithms: Sequence[str]) -> Markup:
    """Return the table. Rows and columns say which of the `algorithms` they are of, by position."""
    table, place_of = source.named(names), {label: i for i, label in enumerate(algorithms)}
    rows, own = table.cells(), source.algorithm_columns(place_of)
    constant = table.constant_keys()
    kinds = [
        _classes(
            text=not numeric,
            constant=i in constant,
            last_key=table.grouped and 0 < i == table.keys - 1,
        )
        for i, numeric in enumerate(table.numeric_columns())
    ]
    heads = (
        f'<th scope="col"{_of([source.header[i]] if i in own else [], place_of)}{kinds[i]}>'
        f"{escape(name)}</th>"
        for i, name in enumerate(table.header)
    )
    lines = [f"<table{_attributes(table, rows)}>", f"<thead><tr>{''.join(heads)}</tr></thead>"]
    lines.append("<tbody>")
    for index, (first, *others) in enumerate(rows):
        continued = table.continues(index)
        kind = _classes(
            continued=continued,
            keys_2=continued and table.keys == 3,
            totals=index == len(rows) - table.totals,
        )
        name = escape(first.text)
        title = f' title="{name}"' if len(first.text) > _LONG_KEY or table.grouped else ""
        lines.append(
            f'<tr{_of(source.subjects(index), place_of)}{kind}><th scope="row"{title}>{name}</th>'
            f"{''.join(map(_cell, others, kinds[1:]))}</tr>"
        )
    return Markup("\n".join([*lines, "</tbody>", "</table>"]))


def _attributes(table: ReportTable, rows: Sequence[Sequence[TableCell]]) -> str:
    """Return what the style sheet and the script need to know of a table."""
    marked, groups = bool(table.marks()), table.column_groups(_PRINTED_CHARACTERS)
    style = [f"--marks:{table.marks_width()}"] if marked else []
    if table.grouped:
        keys = [table.header[0], *(row[0].text for row in rows[: len(rows) - table.totals])]
        style.append(f"--key:{min(max(9, *map(len, keys)), 20) + 1.5}ch")
    pieces = ""
    if len(groups) > 1:
        style.append(f"--fit:{_PRINTED_CHARACTERS / sum(table.widths()):.2f}")
        pieces = f' data-pieces="{json.dumps(groups)}"'
    return f'{_classes(marked=marked, grouped=table.grouped)} style="{";".join(style)}"{pieces}'


def _cell(cell: TableCell, kind: str) -> str:
    text = str(escape(cell.text))
    if cell.bold:
        text = f"<strong>{text}</strong>"
    if cell.marks:
        text += f"<small>{escape(''.join(mark.symbol for mark in cell.marks))}</small>"
    if cell.shade:
        colour = "good" if cell.shade > 0 else "bad"
        kind += f' style="background:rgb(var(--{colour})/{0.36 * abs(cell.shade):.2f})"'
    return f"<td{kind}>{text}</td>"


def _classes(**applies: bool) -> str:
    names = " ".join(name.replace("_", "-") for name, value in applies.items() if value)
    return f' class="{names}"' if names else ""


def _of(labels: Iterable[str], place_of: Mapping[str, int]) -> str:
    places = " ".join(str(place_of[label]) for label in labels if label in place_of)
    return f' data-of="{places}"' if places else ""
