"""Tables as LaTeX floats, fitted to a page. They need only the booktabs package."""

from collections.abc import Iterator, Sequence
from functools import cache

from stats.report.latex_text import escape
from stats.report.print_form import print_forms
from stats.report.table import ReportTable, TableCell
from stats.report.table_layout import (
    LEADING,
    FittedTable,
    PrintArea,
    TablePart,
    cell_text,
    fit_table,
    marks_text,
    notes_share,
    wraps,
)

_MOST_WAITING = 12  # floats; LaTeX holds only so many until it has placed them

_INSIDE_A_FLOAT = r"""\ifcsname @captype\endcsname % inside your own table, which has the caption
  \renewenvironment{table*}[1][]{}{\par}\def\caption#1{}\def\label#1{}
  \def\addtocounter#1#2{}\def\clearpage{}
\fi"""
_SHRINK = r"\sbox0{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


def latex(table: ReportTable, label: str = "results") -> str:
    """Return a report's table, to \\input anywhere or into a table environment of one's own."""
    floats = table_floats(fit_table(print_forms(table), PrintArea()), label)
    head = r"% Needs \usepackage{booktabs}. It is fitted to a text width of 170 mm."
    return "\n".join([head, r"\begingroup", _INSIDE_A_FLOAT, floats, r"\endgroup", ""])


def table_floats(fitted: FittedTable, label: str, *, wide: bool = True) -> str:
    """Return a float for each page, all under one number. A `wide` one spans two columns.

    Where graphicx is loaded, a table that is still too wide for the document is scaled down.
    """
    formulas, size = fitted.area.formulas, fitted.size
    title, environment = escape(fitted.table.title, formulas), "table*" if wide else "table"
    sides = ["r" if numeric else "l" for numeric in fitted.table.numeric_columns()]
    lines = []
    for index, page in enumerate(fitted.pages):
        lines += [r"\clearpage"] if index and not index % _MOST_WAITING else []
        lines += [
            rf"\begin{{{environment}}}[tp]",
            rf"\addtocounter{{table}}{{-1}}\caption{{{title} (continued)}}"
            if index
            else rf"\caption{{{title}}}\label{{tab:{label}}}",
            rf"\centering\linespread{{1}}\fontsize{{{size:g}}}{{{LEADING * size:.3g}}}\selectfont",
            r"\providecommand{\resizebox}[3]{\mbox{#3}}",
        ]
        for part in page.parts:
            lines += _tabular(fitted, part, sides)
        notes = [rf"{escape(note, formulas)}\par" for note in page.notes]
        if notes:
            least = rf"{notes_share(page.notes, size, fitted.area):.2f}\linewidth"
            width = rf"\ifdim\wd0>{least}\wd0\else{least}\fi" if page.parts else r"\linewidth"
            lines += [rf"\parbox[t]{{{width}}}{{\raggedright", *notes, "}"]
        lines.append(rf"\end{{{environment}}}")
    return "\n".join(lines)


def _tabular(fitted: FittedTable, part: TablePart, sides: Sequence[str]) -> Iterator[str]:
    table, columns = fitted.table, part.columns
    gaps = [*[fitted.gap(columns)] * (len(columns) - 1), 0.0]
    layout = "".join(
        rf"{sides[i]}@{{\hspace{{{gap + fitted.marks[i]:.1f}pt}}}}"
        for i, gap in zip(columns, gaps, strict=True)
    )

    def stacked(lines: Sequence[str], column: int, anchor: str) -> str:
        texts = [escape(line, fitted.area.formulas) for line in lines]
        if len(texts) == 1:
            return texts[0]
        opening = rf"\begin{{tabular}}[{anchor}]{{@{{}}{sides[column]}@{{}}}}"
        return opening + r"\\".join(texts) + r"\end{tabular}"

    @cache  # a long table's keys recur on many rows
    def words(text: str, column: int) -> str:
        return stacked(fitted.lines(text, column), column, "t")

    def written(cell: TableCell, column: int) -> str:
        text = words(cell.text, column) if wraps(cell) else escape(cell_text(cell))
        marks = cell.marks and escape(marks_text(cell))
        text = rf"\textbf{{{text}}}" if cell.bold else text
        return text + (rf"\rlap{{\textsuperscript{{{marks}}}}}" if marks else "")

    yield _SHRINK
    yield rf"\begin{{tabular}}{{@{{}}{layout}}}"
    yield r"\toprule"
    yield " & ".join(stacked(fitted.lines(table.header[i], i), i, "b") for i in columns) + r" \\"
    for index in part.rows:
        if index in (part.rows.start, len(fitted.cells) - table.totals):
            yield r"\midrule"
        hidden = table.keys - 1 if index > part.rows.start and table.continues(index) else 0
        row = fitted.cells[index]
        yield " & ".join("" if i < hidden else written(row[i], i) for i in columns) + r" \\"
    yield r"\bottomrule"
    yield r"\end{tabular}}}\smallskip\usebox0\par\smallskip"
