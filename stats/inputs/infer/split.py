"""Cutting a grid into tables: rows of numbers, with the header and the titles above them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from stats.inputs.formats.grid import Grid
from stats.inputs.table.cells import MARK, is_blank, is_figure
from stats.inputs.table.table import Table, make_columns
from stats.inputs.vocabulary import is_known, is_measure, is_summary, role_by_labels, role_of

Row = list[str]
_REMARK = re.compile(r"(?i)(notes?|source)\b.*:|# |//")
_MISSPELT = re.compile(r"[-+(]?[0-9]+[.,/][-+0-9.,/ ±()eE]*")
_UNSPLIT = re.compile(r"\S+[,;|\t][-+.0-9eE]+")  # a row with another delimiter than the rest
_DEFAULT_SHEET = re.compile("(?i)(sheet|tabelle|feuil|hoja|planilha|лист|table) ?[0-9]*")
_MOST_TITLES = 30


@dataclass
class _Block:
    """Rows of numbers. `titles` stand above the header, and `section` between it and them."""

    titles: list[str]
    header: list[Row]
    section: str = ""
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)


def split_tables(
    grids: Sequence[Grid], where: str, names: Mapping[str, str], path: str
) -> list[Table]:
    """Return the tables of a file. `names` are those of it and its folders."""
    tables = []
    for number, grid in enumerate(grids, start=1):
        found = [_stacked(part) for part in _side_by_side(grid)]
        blocks = [(block, remarks) for stack, remarks in found for block in stack]
        for index, (block, remarks) in enumerate(blocks, start=1):
            own = f"{number}.{index}" if len(blocks) > 1 else str(number)
            place = where
            if len(grids) > 1:
                place += f", sheet {grid.sheet}" if grid.sheet else f", table {number}"
            if len(blocks) > 1:
                place += f", from row {block.numbers[0]}"
            top = blocks[0][0].titles[:-1] if index > 1 else []
            titles = [text for text in (grid.caption, *top, *block.titles, block.section) if text]
            header, cells, widths = _cells(block, grid.delimiter)
            corner = header[0][-1] if header[0] and all(map(is_measure, cells[0])) else ""
            if corner and not role_of(corner) and not is_measure(corner):
                titles.append(corner)
            texts = {
                "title": titles[-1] if titles else "",
                "caption": " ".join(titles[:-1]),
                "sheet": "" if _DEFAULT_SHEET.fullmatch(grid.sheet) else grid.sheet,
            }
            texts |= names
            columns, rows = make_columns(header, cells), block.numbers
            table = Table(place, grid, texts, path, own, columns, rows, widths, remarks)
            tables.append(_fill_labels(table))
    return tables


def _side_by_side(grid: Grid) -> Iterator[Grid]:
    """Cut at empty columns, where a table with labels of its own or a remark follows."""
    columns = list(zip_longest(*grid.rows, fillvalue=""))
    used = [any(column) for column in columns]
    starts = [p for p in range(len(used)) if used[p] and (p == 0 or not used[p - 1])]
    cuts, numbers_before = starts[:1], False
    for start, end in zip(starts, [*starts[1:], len(used)], strict=False):
        labels = list(filter(None, columns[start]))
        if numbers_before and 2 * sum(map(is_figure, labels)) < len(labels):
            signs = all(re.fullmatch(f"{MARK}+", label) for label in labels[1:])
            if not signs or end - start == 1:
                cuts.append(start)
        numbers_before |= any(any(map(is_figure, c)) for c in reversed(columns[start:end]))
    if cuts in ([0], []):
        yield grid
        return
    for start, end in zip(cuts, [*cuts[1:], len(used)], strict=True):
        kept = [i for i, row in enumerate(grid.rows) if any(row[start:end])]
        rows = [[*grid.rows[i], *[""] * end][start:end] for i in kept]
        yield replace(grid, rows=rows, numbers=[grid.numbers[i] for i in kept])


def _stacked(grid: Grid) -> tuple[list[_Block], str]:
    """Return the blocks of numbers from top to bottom, and the text below the last."""
    blocks: list[_Block] = []
    text: list[Row] = []
    start, gap = _preamble(grid.rows), False
    for i, row in enumerate(grid.rows):
        last = blocks[-1] if blocks else None
        if not text:
            gap = last is not None and grid.numbers[i] > last.numbers[-1] + 1
        goes_on = last and not (text or gap) and _is_unfinished(row, last, i + 1 == len(grid.rows))
        if last and last.header and row == last.header[-1]:
            is_text = True
        elif goes_on or (text and _lacks_results(row, text[-1])):
            is_text = False
        else:
            opens = (last is None or gap or bool(text)) and not _is_full_header(text, row)
            below = grid.rows[i + 1] if i + 1 < len(grid.rows) else []
            is_text = i < start or not _has_numbers(row) or (opens and _heads(row, below))
        if is_text:
            if not all(re.fullmatch(f"{MARK}*", cell) for cell in row[1:]) or not any(row[1:]):
                text.append(row)  # a row of significance marks is dropped
            continue
        follows_bare = last and gap and not text and not last.header
        if last and follows_bare and is_figure(row[0]) != is_figure(last.rows[-1][0]):
            blocks.append(_Block([], []))
        elif last is None or text:
            block = _open(text, row, last, grid.delimiter)
            if not last or block.titles or block.section or block.header != last.header:
                if last and block.header is last.header:
                    block.titles = last.titles
                blocks.append(block)
            text = []
        _append(blocks[-1], row, grid.numbers[i])
    return blocks, " ".join(map(_line, text))


def _line(row: Row) -> str:
    return " ".join(dict.fromkeys(filter(None, row)))


def _has_numbers(row: Row) -> bool:
    if _REMARK.match(row[0]):
        return False
    if len(row) == 1 and _UNSPLIT.fullmatch(row[0]):
        return True
    return any(map(is_figure, reversed(row))) or any(map(_MISSPELT.fullmatch, row[1:]))


def _preamble(rows: Sequence[Row]) -> int:
    """Return how many rows are settings above the first header, such as `Runs: 51`."""
    seen = 0
    for i, row in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        figures = sum(map(is_figure, row))
        if not figures and seen and _is_full_header([row], rows[i + 1]):
            shapes = [list(map(is_figure, above)) for above in (*rows[:i], rows[i + 1])]
            return 0 if shapes[-1] in shapes[:-1] else i
        if figures > (1 if seen else 2) or (
            figures and (is_figure(row[0]) or role_by_labels(row[:1]))
        ):
            break
        seen += figures
    return 0


def _is_unfinished(row: Row, block: _Block, is_last: bool) -> bool:
    """Whether a row that follows a block is of it, although it may have no number."""
    if _has_numbers(row):
        return True
    over = [cell for cell, above in zip(row, block.rows[-1], strict=False) if is_figure(above)]
    if len(row) != len(block.rows[-1]) or sum(map(bool, row)) < 2 or _REMARK.match(row[0]):
        return False
    if is_last and not any(" " in cell or re.fullmatch(f"{MARK}+", cell) for cell in over):
        return not any(map(is_known, over))
    failed = r"(?i)fail\w*|time ?out|oom|crash\w*|#\S+"
    return all(is_blank(cell) or re.fullmatch(failed, cell) for cell in over)


def _lacks_results(row: Row, header: Row) -> bool:
    """Whether the first row below a header has a well-known label, and dashes for results."""
    is_labelled = (
        len(row) == len(header) > 1 and role_of(header[0]) == role_by_labels(row[:1]) != ""
    )
    return is_labelled and any(row[1:]) and all(map(is_blank, row[1:]))


def _is_full_header(text: Sequence[Row], row: Row) -> bool:
    """Whether a line among the last two of text has a name above most numbers of a row."""
    for line in text[-2:]:
        names = [name for name, cell in zip(line, row, strict=False) if is_figure(cell)]
        figures = sum(map(is_figure, row))
        if sum(map(bool, line)) >= min(2, len(row)) and 2 * sum(map(bool, names)) > figures:
            return True
    return False


def _heads(row: Row, below: Row) -> bool:
    """Whether a row is a header although it has numbers, as `Function, 1, 2, 3` has."""
    figures = [cell for cell in row if is_figure(cell)]
    if not below or not _has_numbers(below):
        return False
    if role_of(row[0]) in ("algorithm", "problem", "dim", "run") and row[0] != below[0]:
        return len(figures) > 1 or len(row) > 2
    if not all(cell.isdigit() for cell in figures) or is_summary(row[0]):
        return False
    pairs = list(zip(row, below, strict=False))
    if any(not is_blank(cell) and not is_figure(cell) and is_figure(b) for cell, b in pairs):
        return True
    counted = figures in [[str(n + i) for i in range(len(figures))] for n in (0, 1)]
    fractions = not all(cell.isdigit() for cell in below if is_figure(cell))
    return len(figures) > 1 and ((not row[0] and bool(below[0])) or (counted and fractions))


def _open(text: list[Row], first: Row, last: _Block | None, delimiter: str | None) -> _Block:
    """Start a block under lines of text. Without a header of its own it takes the one before."""
    lines = [i for i, row in enumerate(text) if _may_head(row, first, delimiter)]
    if not lines and last:
        return _Block([], last.header, " ".join(map(_line, text)))
    if not lines:
        return _Block(list(map(_line, text)), [])
    top = end = lines[-1]
    while top > max(0, end - 2) and _is_upper_line(text[top - 1], text[top : end + 1], first):
        top -= 1
    header, section = text[top : end + 1], text[end + 1 :]
    if section and role_of(_line(section[0])) and not header[-1][0]:  # pandas names its index so
        header, section = [*header, section[0]], section[1:]
    return _Block(list(map(_line, text[:top])), header, " ".join(map(_line, section)))


def _may_head(line: Row, first: Row, delimiter: str | None) -> bool:
    if delimiter == " " and len(first) - len(line) not in (0, 1):
        return False  # prose splits at blanks too
    if sum(map(bool, line)) > 1 or len(first) == 1:
        return len(set(filter(None, line))) > 1 or len(first) == 1 or not line[0]
    return len(line) > 1 and not line[0] and sum(map(bool, first)) == 2


def _is_upper_line(line: Row, lower: Sequence[Row], first: Row) -> bool:
    """Whether a line belongs to the header: the names below it do not suffice, or it has one."""
    places = [
        place for place, cell in enumerate(first) if is_figure(cell) or (cell and is_blank(cell))
    ]
    own = [line[place] for place in places if place < len(line) and line[place]]
    below = ["".join("".join(row[place : place + 1]) for row in lower) for place in places]
    if any(len(cell) > 60 for cell in line):
        return False
    if len(own) < 2 or len(set(filter(None, line))) < 2:
        return bool(own) and not all(below) and sum(map(bool, line)) > 1
    if any(cell.endswith((":", "=")) for cell in line):
        return False
    return len(set(below) - {""}) < len(below) or any(map(is_known, own))


def _append(block: _Block, row: Row, number: int) -> None:
    """Add a row. One of bracketed numbers, or of `± 0.1`, joins the cells above it."""
    spread = r"\(.*[0-9].*\)|±.*"
    if block.rows and not row[0] and all(re.fullmatch(spread, cell) for cell in row if cell):
        pairs = zip_longest(block.rows[-1], row, fillvalue="")
        block.rows[-1] = [f"{above} {cell}" if cell else above for above, cell in pairs]
    else:
        block.rows.append(row)
        block.numbers.append(number)


def _cells(
    block: _Block, delimiter: str | None
) -> tuple[list[tuple[str, ...]], list[Sequence[str]], dict[int, int]]:
    """Return each column's header and cells, and the widths of rows that do not fit the header."""
    cells: list[Sequence[str]] = list(zip_longest(*block.rows, fillvalue=""))
    lines, widths = [list(line) for line in block.header], {}
    if lines and delimiter:
        width = max(map(len, lines))
        longer = all(len(row) == width + 1 and row[-1] for row in block.rows)
        has_row_names = cells[0][0] == "1" or not is_figure(cells[0][0])  # R gives them no header
        if longer and has_row_names and not role_of(lines[-1][0]):
            lines, width = [["", *line] for line in lines], width + 1
        named = max(place for line in lines for place, name in enumerate(line, 1) if name)
        for number, row in zip(block.numbers, block.rows, strict=True):
            if len(row) < named or any(row[width:]):
                widths[number] = len(row)
    lines = [[*line, *[""] * len(cells)][: len(cells)] for line in lines]
    for i in reversed(range(len(lines) - 1)):
        lower = lines[i + 1] if any(lines[i + 1][1:]) else lines[i]
        spread = _spread_labels(lines[i], lower)
        for place, column in enumerate(cells):
            if any(map(is_figure, column[:20])) and not role_of(lines[-1][place]):
                if any(line[place] for line in lines[i + 1 :]):
                    lines[i][place] = spread[place]
            elif lines[-1][place]:
                lines[i][place] = ""  # over labels, the lowest name is the column's own
    for place in range(len(cells)):
        if len(lines) > 1 and role_of(lines[-1][place]) in ("algorithm", "problem", "dim"):
            for line in lines[:-1]:
                line[place] = ""
    header = [tuple(line[place] for line in lines) for place in range(len(cells))]
    return header, cells, widths


def _spread_labels(labels: Sequence[str], inner: Sequence[str]) -> list[str]:
    """Give each label to all the cells that it is merged over.

    Where the `inner` labels repeat, as Mean and Std do, a label may stand anywhere in its group.
    """
    counts = Counter(filter(None, inner))
    first = next((cell for cell in inner if counts[cell] > 1), None)
    starts = [place for place, cell in enumerate(inner) if cell == first]
    groups = list(zip(starts, [*starts[1:], len(labels)], strict=False))
    spread = list(labels)
    if groups and all(sum(map(bool, labels[start:end])) == 1 for start, end in groups):
        for start, end in groups:
            spread[start:end] = [max(labels[start:end])] * (end - start)
        return spread
    for place in range(1, len(spread)):
        spread[place] = spread[place] or spread[place - 1]
    return spread


def _fill_labels(table: Table) -> Table:
    """Fill in the leading labels that are written once for several rows."""
    columns, filled = list(table.columns), False
    inner = next((c.cells for c in columns if "" not in c.cells and is_measure(c.cells[0])), ())
    for place, column in enumerate(columns):
        role = role_of(column.name)
        if column.is_numeric and not column.is_whole:
            break
        labels = role in ("algorithm", "problem", "dim") or (not role and not column.is_numeric)
        empty = column.cells.count("")
        regular = 3 * empty >= len(table.rows) and (empty > 1 or inner)
        if regular and (labels or (inner and not place)):
            columns[place] = replace(column, cells=_spread_labels(column.cells, inner))
            filled = True
    return replace(table, columns=tuple(columns), filled=filled)
