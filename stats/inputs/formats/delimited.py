"""Text whose cells are divided by commas, semicolons, tabs, bars, colons or blanks."""

import csv
import io
import re
from pathlib import Path

from stats.errors import InputError
from stats.inputs.formats.grid import Grid
from stats.limits import check_limit

_RULE = re.compile(r"^[ |:+]*[-=]{3}[-=|:+ ]*$|^\|[-|: ]+\|$", re.MULTILINE)
_ENCLOSED = re.compile(r'"[^"]*"|\[[^\[\]\n]*\]')
#: A cell such as `{1, 2}`, `DE(0.5, 0.9)` or `F=0.5,CR=0.9`, which needed quotation marks.
_WHOLE_CELL = re.compile(r"((?:[\[({][^\[\](){}]*+[\])}]|=[^\0=]*+\0(?=\w+=)|[^\0])*+)\0")
_NAMES = re.compile(r"[^\W\d]\w*(,[^\W\d]\w*){2,}")
_LIST = re.compile(r"\s*[\[({].*[\])}]\s*", re.DOTALL)  # such as a solution


def delimited_grid(text: str, path: Path) -> Grid:
    """Split text into cells. A Markdown table is text divided by bars."""
    delimiter = "|" if path.suffix.lower() == ".md" else _delimiter(text)
    check_limit("cells", len(text.split()) if delimiter == " " else text.count(delimiter), path)
    text = re.sub(r'(?i)\A"?sep=.*', "", text)
    if delimiter in "| ":
        text = re.sub(r"\*\*|`|(?m:^ *\|)|(?m:^#+ )", "", _RULE.sub("", text))
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$| (?=±)|(?<=±) ", "", re.sub(r"[ \t]+", " ", text))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    grid, number = Grid([], [], delimiter=delimiter), 1
    try:
        for cells in reader:
            if reader.line_num > number and _swallows_rows(cells, delimiter):
                raise InputError(f"{path}, row {number}: a quotation mark is not closed")
            if grid.rows and len(cells) > len(grid.rows[0]) > 1 and delimiter == ",":
                cells = _rejoined(cells, len(grid.rows[0]))
            grid.add([cell.strip() for cell in cells], number)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number}: a cell is too long, or a quotation mark is not closed"
        ) from error
    check_limit("cells", max(map(len, grid.rows), default=0) * len(grid.rows), path)
    return grid


def _delimiter(text: str) -> str:
    """Return the first delimiter that most lines with a digit have.

    csv.Sniffer will not do: it takes decimal commas for delimiters, and fails under a title.
    """
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return declared[1]
    sample = _ENCLOSED.sub("x", text[:200_000]).split("\n")
    lines = [line.strip(" ") for line in sample if re.search("[0-9]", line)][:200]
    if len(lines) < 4:
        lines = [line.strip(" ") for line in sample if line.strip()][:200]
    if len({line.count(",") for line in (sample[0], *lines)}) == 1 and _NAMES.fullmatch(sample[0]):
        return ","  # whatever else the cells below this header hold
    forms = {
        ":": r"^[^:,;\t]*[^\W\d][^:,;\t]*: *[-+.0-9][^:,;| ]*$|^[^\s:,;|]+(:[^\s:,;|]+){2,}$",
        "\t": r"\S *\t",
        ";": ";",
        "|": r"\|",
        ",": r"^(?!.*[0-9],[0-9]+(?:[eE][-+]?[0-9]+)? +[-−]?[0-9]+(?:,[0-9]| |$)).*,",
    }
    for delimiter, form in forms.items():
        if 2 * sum(bool(re.search(form, line)) for line in lines) >= max(1, len(lines)):
            return delimiter
    return " " if lines else ","


def _rejoined(cells: list[str], width: int) -> list[str]:
    """Undo the cuts inside brackets and between settings, if the row then has this width."""
    whole = _WHOLE_CELL.findall("\0".join(cells) + "\0")
    return [cell.replace("\0", ",") for cell in whole] if len(whole) == width else cells


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    broken = (cell for cell in cells if "\n" in cell and not _LIST.fullmatch(cell))
    return any(cell.count(delimiter) >= len(cells) - 1 for cell in broken)
