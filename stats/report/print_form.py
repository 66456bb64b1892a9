"""A table as a journal prints it: rows named F1, no constant columns, and mean ± deviation."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from optcore.suites import SUITES, locate
from stats.report.table import ReportTable, TableCell

_Rows = list[list[TableCell | str]]


def common_suite(labels: Iterable[str]) -> str:
    """Return what all these labels start with before a slash, or nothing."""
    prefixes = {label.partition("/")[0] if "/" in label else "" for label in labels}
    return prefixes.pop() if len(prefixes) == 1 else ""


def suite_title(labels: Iterable[str]) -> str:
    """Return the title of the one suite that all these problems are in, or nothing."""
    suite = common_suite(labels)
    return SUITES[suite].title if suite in SUITES else suite


def short_names(labels: Sequence[str]) -> dict[str, str]:
    """Return the names of problems that are printed together, under their suite's title."""
    alone = bool(common_suite(labels))
    names = {}
    for label in labels:
        name, location = label.partition("/")[2], locate(label)
        if re.fullmatch(r"f\d+", name) and (alone or location):
            names[label] = name.upper() if alone else f"{suite_title([label])} {name.upper()}"
        elif location and alone and name[0].isalpha() and not re.fullmatch(r"g\d+", name):
            names[label] = name.replace("_", " ").capitalize()
        else:
            names[label] = name if alone and name[:1].isalpha() else label
    return names if len(set(names.values())) == len(names) else {label: label for label in labels}


def print_forms(table: ReportTable, names: Mapping[str, str] | None = None) -> list[ReportTable]:
    """Return the ways to print a table, the widest first. `names` are the user's for problems."""
    rows: _Rows = [[_unbracketed(cell) for cell in row] for row in table.rows]
    table = _with_one_tally(replace(table, rows=rows))
    if table.header[0] != "Problem" or not table.problems:
        return [table]
    labels = list(dict.fromkeys(result.problem for result in table.problems))
    shown = short_names(labels) | dict(names or {})
    body, facts = len(table.rows) - table.totals, [suite_title(labels)]
    for row in rows[:body]:
        row[0] = shown.get(row[0], row[0]) if isinstance(row[0], str) else row[0]
    dims = {result.dim for result in table.problems}
    if "D" in table.header[: table.keys] and len(dims) == 1:
        table = _without(table, table.header.index("D"))
        facts += [f"D = {dim}" for dim in dims if dim]
    if lacking := [fact for fact in facts if fact not in table.title]:
        table = replace(table, title=f"{table.title} ({', '.join(lacking)})")
    last = table.keys - 1
    statistics = [row[last] for row in table.rows[:body]]
    if table.header[last] == "Statistic" and statistics == ["Mean", "Std"] * (body // 2):
        return _with_deviations(replace(_without(table, last), grouped=False))
    return [table]


def _unbracketed(cell: TableCell | str) -> TableCell | str:
    """Return a cell without the brackets around its marks, which raised ones do not need."""
    if isinstance(cell, str) or not cell.marks:
        return cell
    return cell._replace(marks=tuple(m._replace(symbol=m.symbol.strip("()")) for m in cell.marks))


def _with_one_tally(table: ReportTable) -> ReportTable:
    """Return the table with its three rows that count signs as one, which reads like 20/6/3."""
    body, cells = len(table.rows) - table.totals, table.cells()
    tallies = cells[body : body + 3]
    if [row[0].text[-3:] for row in tallies] != ["(+)", "(≈)", "(−)"]:
        return table
    joined: list[TableCell | str] = ["+/≈/−", *[""] * (table.keys - 1)]
    for own in list(zip(*tallies, strict=True))[table.keys :]:
        text = "/".join(cell.text for cell in own)
        joined.append(own[0] if own[0].value is None else own[0]._replace(text=text))
    rows = [*table.rows[:body], joined, *table.rows[body + 3 :]]
    return replace(table, rows=rows, totals=table.totals - 2)


def _without(table: ReportTable, key: int) -> ReportTable:
    header = [*table.header[:key], *table.header[key + 1 :]]
    rows = [[*row[:key], *row[key + 1 :]] for row in table.rows]
    return replace(table, header=header, rows=rows, keys=table.keys - 1)


def _with_deviations(table: ReportTable) -> list[ReportTable]:
    """Return a table of means and deviations by turns with each beside its mean, and below it."""
    body, cells = len(table.rows) - table.totals, table.cells()
    beside: _Rows = []
    below: _Rows = []
    for index in range(0, body, 2):
        keys = table.rows[index][: table.keys]
        means, spreads = (row[table.keys :] for row in cells[index : index + 2])
        spreads = [TableCell(s.value, "" if s.value is None else f"±{s.text}") for s in spreads]
        joined = (
            mean._replace(text=f"{mean.text} ± {spread.text[1:]}") if spread.text else mean
            for mean, spread in zip(means, spreads, strict=True)
        )
        beside.append([*keys, *joined])
        below += [[*keys, *means], [*[""] * table.keys, *spreads]]
    return [replace(table, rows=[*rows, *table.rows[body:]]) for rows in (beside, below)]
