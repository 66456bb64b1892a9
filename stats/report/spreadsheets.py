"""Tables as CSV and XLSX, with numbers in full and text that no spreadsheet runs as a formula."""

import csv
import io
from collections.abc import Mapping

import xlsxwriter

from optcore.wording import not_a_formula, printable
from stats.analysis.wording.caveats import problem_notes
from stats.report.table import ReportTable

Row = list[str | float | None]

_SHEET_NAME_LENGTH = 31


def _grid(table: ReportTable) -> list[Row]:
    """Return the header and the values, with a column in words after each that has marks."""
    cells = table.cells()
    marked = [any(row[i].marks for row in cells) for i in range(len(table.header))]
    grid: list[Row] = [[] for _ in range(len(cells) + 1)]
    for column, name in enumerate(table.header):
        grid[0] += [name, f"{name} (mark)"] if marked[column] else [name]
        for line, row in zip(grid[1:], cells, strict=True):
            line.append(row[column].value)
            if marked[column]:
                line.append("; ".join(mark.meaning for mark in row[column].marks))
    return grid


def csv_text(table: ReportTable) -> str:
    """Return plain rows. A last column has each problem's caveat, on the first row it concerns."""
    header, *rows = _grid(table)
    if caveats := table.caveats():
        header.append("Caveat")
        by_problem = {result.problem: result.note for result in table.problems}
        notes = [by_problem.get(str(row[0])) for row in rows]
        placed: dict[int, list[str]] = {}
        for caveat in caveats:
            own = (i for i, note in enumerate(notes) if note and caveat.endswith(note))
            placed.setdefault(next(own, 0), []).append(caveat)
        for index, row in enumerate(rows):
            row.append(" ".join(placed.get(index, [])))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in (header, *rows))
    return text.getvalue()


def _inert(value: str | float | None) -> str | float | None:
    """Return a cell that no spreadsheet takes for a formula, since CSV has no types."""
    if not isinstance(value, str):
        return value
    return not_a_formula(printable(value))


def workbook(tables: Mapping[str, ReportTable]) -> bytes:
    """Return one XLSX file with a sheet for each table, its title and notes below it.

    A problem's caveat stands on the first sheet that it concerns, and later ones point there.
    """
    stated: dict[str, str] = {}
    data = io.BytesIO()
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    bold = book.add_format({"bold": True})
    for index, (name, table) in enumerate(tables.items(), start=1):
        if len(name) > _SHEET_NAME_LENGTH:
            name = f"{name[: _SHEET_NAME_LENGTH - 5]}~{index}"
        sheet = book.add_worksheet(name)
        grid = _grid(table)
        sheet.freeze_panes(1, table.keys)
        for position, column in enumerate(zip(*grid, strict=True)):
            longest = max(len(value) for value in column if isinstance(value, str))
            sheet.set_column(position, position, min(max(longest, 10), 40) + 2)
        noted = [result for result in table.problems if result.note]
        earlier = sorted({stated[str(r.note)] for r in noted if r.note in stated})
        caveats = problem_notes([result for result in noted if result.note not in stated])
        caveats += [f"The caveat below the sheet {other} applies here too." for other in earlier]
        stated = {str(result.note): name for result in noted} | stated
        footer: list[Row] = [[note] for note in (None, table.title, *table.footnotes(), *caveats)]
        for line, row in enumerate(grid + footer):
            for position, value in enumerate(row):
                if isinstance(value, str):  # `write` would take some text for a formula or a link
                    if value:
                        sheet.write_string(line, position, printable(value), None if line else bold)
                elif value is not None:
                    sheet.write_number(line, position, value)
    book.close()
    return data.getvalue()
