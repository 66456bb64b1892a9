"""LaTeX tabulars. Rows and cells are split here, and pylatexenc says what a cell shows."""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from optcore.decoding import tidy
from stats.inputs.formats.grid import MALFORMED, Grid, refusing
from stats.limits import check_limit

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_EDGE = re.compile(
    r"\\(begin|end)\{(?:tabular[*xy]?|longtable|longtabu|tabu|tblr|supertabular|NiceTabular)\}"
)
_COLUMNS = re.compile(
    rf"(?:\s*\[[^\]]*\])?(?:\s*\{{[0-9. ]*(?:\\\w+|[a-z]{{2}}(?=\}}\{{))\}})?\s*{_GROUP}"
)
_CAPTION = re.compile(rf"\\caption\*?(?:\[[^\]]*\])?\s*({_GROUP})")
_SPAN = re.compile(r"\\multicolumn\s*\{\s*([0-9]{1,3})\s*\}")
_STACKED = re.compile(rf"\\(?:makecell|shortstack|thead)(?:\[\w*\])?\s*({_GROUP})")
#: Commands by their arguments: those that show the last, and those that show nothing.
_SHOW_LAST = {
    "{{{": "multicolumn resizebox",
    "[{[{[{": "multirow",
    "[[{": "makebox",
    "[{{": "textcolor colorbox rotatebox parbox",
    "{{": "scalebox raisebox",
    "{": "mbox texttt textsf bm boldsymbol num",
}
_SHOW_NOTHING = {
    "*[{": "cellcolor rowcolor color arrayrulecolor cline cmidrule hhline label cite citep citet "
    "ref footnote tnote hspace vspace phantom hphantom vphantom noalign caption Xhline",
    "[{{": "rule",
    "{{{": "specialrule",
    "[": "addlinespace toprule midrule bottomrule",
}


def latex_grids(text: str, path: Path) -> list[Grid]:
    """Return a grid for each tabular, or for the bare rows of a file that is meant for \\input."""
    check_limit("cells", text.count("&"), path)
    text = re.sub(r"(\\[\\%])|%.*", r"\1", text)  # comments
    text = re.sub(r"(?<=\\cmidrule)\(\w*\)", "", text)
    spans = _tabulars(text) or [(0, len(text))]
    grids, line, position = [], 1, 0
    for index, (start, end) in enumerate(spans):
        line += text.count("\n", position, start)
        before = text[spans[index - 1][1] if index else 0 : end].rpartition("\\begin{table")[2]
        after = text[end : spans[index + 1][0] if index + 1 < len(spans) else None]
        own = re.split(r"\\(?:end|begin)\{table", after)[0]
        caption = _CAPTION.search(before) or _CAPTION.search(own)
        cause = f"{path}, row {line}: this tabular is not valid LaTeX"
        with refusing(MALFORMED, cause):
            grid = Grid([], [], caption=_shown(caption[1]) if caption else "", typeset=True)
            _add_rows(grid, text[start:end], line)
            if grid.rows and after.startswith("\\end{table", len(own)):  # the notes below it
                grid.add([_shown(own.partition("}")[2].lstrip("}")[:2000])], grid.numbers[-1] + 2)
        grids.append(grid)
        position = start
    return grids


def _tabulars(text: str) -> list[tuple[int, int]]:
    """Return where the rows of each outermost tabular start and end."""
    spans, starts = [], []
    for edge in _EDGE.finditer(text):
        if edge[1] == "begin":
            columns = _COLUMNS.match(text, edge.end())
            starts.append(columns.end() if columns else edge.end())
        elif starts:
            start = starts.pop()
            if not starts:
                spans.append((start, edge.start()))
    return spans


def _add_rows(grid: Grid, body: str, line: int) -> None:
    for start, end in reversed(_tabulars(body)):  # a cell of several lines
        opening = body.rindex("\\begin", 0, start)
        body = body[:opening] + body[start:end].replace("\\\\", " ") + body[end:].partition("}")[2]
    body = _STACKED.sub(lambda match: match[1].replace("\\\\", " "), body)
    for written in re.split(r"(?:\\\\\*?|\\tabularnewline)(?:\[[-0-9. ]+[a-z]{2}\])?", body):
        row = []
        for cell in re.split(r"(?<!\\)&", written):
            span = _SPAN.search(cell)
            row += [_shown(cell), *[""] * (int(span[1]) - 1 if span else 0)]
        grid.add(row, line + written.count("\n", 0, written.find("&")))
        line += written.count("\n")


@lru_cache(maxsize=4096)
def _shown(cell: str) -> str:
    """Return what a cell shows. The subscript of a number, which is its spread, is in brackets."""
    if re.search(r"[\\${}~]", cell):
        commands, converter = _converter()
        cell = converter.latex_to_text(cell.replace("\\_", "\0"), latex_context=commands)
    cell = re.sub(r"([0-9]) *_ *\(?([0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?)\)?", r"\1 (\2)", cell)
    cell = re.sub(r"_(?= *[0-9])|\^(?! *[-+−]?[0-9])", "", cell).replace("\0", "_")
    return " ".join(tidy(cell).split())


@cache
def _converter() -> tuple[Any, Any]:
    from pylatexenc import latex2text, latexwalker, macrospec

    parsing, showing = [], []
    for commands, shows in ((_SHOW_LAST, True), (_SHOW_NOTHING, False)):
        for arguments, names in commands.items():
            shown = f"%({len(arguments)})s" if shows else ""
            parsing += [macrospec.MacroSpec(name, arguments) for name in names.split()]
            showing += [latex2text.MacroTextSpec(name, shown) for name in names.split()]
    parser = latexwalker.get_default_latex_context_db()
    parser.add_context_category("tables", macros=parsing, prepend=True)
    texts = latex2text.get_default_latex_context_db()
    bare = [latex2text.MacroTextSpec(f"math{font}", "%s") for font in ("bf", "it", "sf", "tt")]
    texts.add_context_category("tables", macros=showing + bare, prepend=True)
    return parser, latex2text.LatexNodes2Text(texts)
