"""Tables as LaTeX that needs only the booktabs package, with any engine."""

import re
import unicodedata

from optcore.wording import printable
from stats.report.table import ReportTable, TableCell

_PAGE_ROWS = 44
_PAGE_CHARACTERS = 88  # what fits across a page at \footnotesize, with 2 more for each column

_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # not an argument of \\ or a rule
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\dots{}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}",
    "−": "$-$", "²": "$^2$", "³": "$^3$", "°": r"$^\circ$", "†": r"\dag{}", "‡": r"\ddag{}",
    "±": r"$\pm$", "×": r"$\times$", "·": r"$\cdot$", "≈": r"$\approx$", "∞": r"$\infty$",
    "≤": r"$\leq$", "≥": r"$\geq$", "▲": r"$\bigtriangleup$", "▼": r"$\bigtriangledown$",
    "§": r"\S{}", "¶": r"\P{}",
}  # fmt: skip
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_PLAIN = re.compile(r"[A-Za-z0-9 .,+/()−]*")
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def escape(text: str) -> str:
    """Return LaTeX that prints the text. What no standard font has appears as its code point."""
    if _PLAIN.fullmatch(text):  # as most of a report's hundred thousand cells are
        return text.replace("−", _ESCAPES["−"])
    escaped = "".join(map(_character, unicodedata.normalize("NFC", printable(text))))
    return escaped if "--" not in text else re.sub("-(?=-)", "-{}", escaped)


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isascii():
        return character
    base, *accents = list(unicodedata.normalize("NFKD", character))
    if base in _GREEK and not accents:
        name = unicodedata.name(base).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if base.isupper() else name.lower()}$"
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS and base.isalpha():
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return _character(base) if base.isascii() and not accents else f"{{[U+{ord(character):04X}]}}"


def latex(table: ReportTable) -> str:
    """Return tabulars to \\input into a table environment, split where a page is too small."""
    cells = table.cells()
    numeric = table.numeric_columns()
    pieces = [
        _tabular(table, cells, start, {i: "r" if numeric[i] else "l" for i in columns})
        for columns in table.column_groups(_PAGE_CHARACTERS)
        for start in range(0, len(cells), _PAGE_ROWS)
    ]
    notes = [f"\\noindent {escape(note)}\\par" for note in (*table.footnotes(), *table.caveats())]
    head = [f"% {escape(table.title)}", r"% Needs \usepackage{booktabs}."]
    opening = r"\begingroup\footnotesize\setlength{\tabcolsep}{4pt}"
    return "\n".join([*head, opening, *pieces, *notes, r"\endgroup", ""])


def _tabular(
    table: ReportTable, cells: list[list[TableCell]], start: int, columns: dict[int, str]
) -> str:
    """Return one page of rows from `start`, with these columns in these alignments."""
    lines = [
        f"\\noindent\\begin{{tabular}}{{{''.join(columns.values())}}}",
        r"\toprule",
        " & ".join(escape(table.header[i]) for i in columns) + r" \\",
    ]
    for index, row in enumerate(cells[start : start + _PAGE_ROWS], start):
        if index in (start, len(cells) - table.totals):
            lines.append(r"\midrule")
        hidden = table.keys - 1 if index > start and table.continues(index) else 0
        lines.append(" & ".join("" if i < hidden else _cell(row[i]) for i in columns) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}\par\medskip"])


def _cell(cell: TableCell) -> str:
    text = escape(cell.text.replace("-", "−") if cell.numeric else cell.text)
    marks = "".join(f"\\,{escape(mark.symbol)}" for mark in cell.marks)
    return (f"\\textbf{{{text}}}" if cell.bold else text) + marks
