"""All tables of a paper as one Word document, with real tables that an editor can restyle."""

import io
from collections.abc import Collection, Sequence

import docx
from docx.document import Document
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.table import _Cell
from docx.text.paragraph import Paragraph

from optcore.wording import printable
from stats.paper.formulas import formula_runs
from stats.report.latex_text import split_at
from stats.report.table import TableCell
from stats.report.table_layout import FittedTable, PrintArea, cell_text, marks_text

_MARGIN = Mm(15)
_THICK, _THIN = "8", "4"  # eighths of a point


def word_tables(tables: Sequence[FittedTable], area: PrintArea) -> bytes:
    """Return a DOCX with each table's caption, its groups of columns, and its notes."""
    document = docx.Document()
    document.core_properties.author = document.core_properties.comments = ""
    section = document.sections[0]
    width = max(Pt(area.width) + 2 * _MARGIN, Mm(210))
    section.page_width, section.page_height = Emu(width), Mm(297)
    section.left_margin = section.right_margin = Emu((width - Pt(area.width)) // 2)
    for name, size in ("Normal", area.font_size), ("Caption", 10):
        own = document.styles[name]
        own.font.name, own.font.size = "Times New Roman", Pt(size)
        own.font.color.rgb = RGBColor(0, 0, 0)
        own.paragraph_format.space_after, own.paragraph_format.line_spacing = Pt(0), 1
    for place, fitted in enumerate(tables, start=1):
        for index, columns in enumerate(fitted.groups):
            caption = document.add_paragraph(style="Caption")
            form = caption.paragraph_format
            form.space_before, form.space_after, form.keep_with_next = Pt(18), Pt(4), True
            title = f"Table {place}. {fitted.table.title}{' (continued)' if index else ''}"
            _add_text(caption, title, area.formulas)
            _add_table(document, fitted, columns)
        for note in (*fitted.table.footnotes(), *fitted.table.caveats()):
            _add_text(document.add_paragraph(), note, area.formulas)
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def _add_table(document: Document, fitted: FittedTable, columns: Sequence[int]) -> None:
    table, numeric = fitted.table, fitted.table.numeric_columns()
    body = document.add_table(rows=0, cols=len(columns))
    body.alignment, body.autofit = WD_TABLE_ALIGNMENT.CENTER, False
    margins = OxmlElement("w:tblCellMar")
    margins.extend(_element(side, w="30", type="dxa") for side in ("left", "right"))
    body._tbl.tblPr.insert_element_before(margins, "w:tblLook")
    for column, i in zip(body.columns, columns, strict=True):
        column.width = Pt(fitted.widths[i] + fitted.marks[i] + fitted.gap(columns))
    rows = [[TableCell(name, name) for name in table.header], *fitted.cells]
    for index, cells in enumerate(rows):
        row = body.add_row()
        if not index:
            row._tr.get_or_add_trPr().append(_element("tblHeader"))  # repeated on every page
        rules = {"top": _THICK, "bottom": _THIN} if index == 0 else {}
        if table.totals and index == len(rows) - table.totals:
            rules["top"] = _THIN
        if index == len(rows) - 1:
            rules["bottom"] = _THICK
        hidden = table.keys - 1 if index and table.continues(index - 1) else 0
        for place, i in zip(row.cells, columns, strict=True):
            _rule(place, rules)
            if i >= hidden:
                _fill(place.paragraphs[0], cells[i], numeric[i], fitted)


def _fill(paragraph: Paragraph, cell: TableCell, numeric: bool, fitted: FittedTable) -> None:
    if numeric:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _add_text(paragraph, cell_text(cell), fitted.area.formulas)
    if cell.bold:
        for run in paragraph.runs:
            run.bold = True
    if cell.marks:
        paragraph.add_run(marks_text(cell)).font.superscript = True
    if fitted.size != fitted.area.font_size:
        for run in paragraph.runs:
            run.font.size = Pt(fitted.size)


def _rule(cell: _Cell, rules: dict[str, str]) -> None:
    if rules:
        borders = OxmlElement("w:tcBorders")
        borders.extend(_element(side, val="single", sz=size) for side, size in rules.items())
        cell._tc.get_or_add_tcPr().append(borders)


def _element(name: str, **attributes: str) -> object:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})


def _add_text(paragraph: Paragraph, text: str, formulas: Collection[str]) -> None:
    for piece in filter(None, split_at(formulas, printable(text))):
        if piece not in formulas:
            paragraph.add_run(piece)
            continue
        for script, characters in formula_runs(piece):
            font = paragraph.add_run(characters).font
            font.italic = any(character.isalpha() for character in characters)
            if script:
                setattr(font, "subscript" if script == "_" else "superscript", True)
