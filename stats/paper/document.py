"""paper.tex, which shows all exhibits, and numbers.tex, which has their numbers for the prose."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from stats.report.latex_text import escape
from stats.report.table_layout import MILLIMETRE, PrintArea

_MOST_WAITING = 6  # floats, before a page break makes LaTeX place them


class DocumentClass(NamedTuple):
    """A LaTeX class: its options, and the page that it then has."""

    options: str
    area: PrintArea


CLASSES = {
    "article": DocumentClass("", PrintArea(160 * MILLIMETRE, 225 * MILLIMETRE)),
    "elsarticle": DocumentClass("[3p]", PrintArea(468, 622)),
    "IEEEtran": DocumentClass("[journal]", PrintArea(516, 672, column=252)),
}

_NUMBER_MACRO = r"""% \result{KEY} prints the value under a key below. An unknown key is an error.
\providecommand{\defineresult}[2]{\expandafter\def\csname optrial@\detokenize{#1}\endcsname{#2}}
\providecommand{\result}{}
\DeclareRobustCommand{\result}[1]{\ifcsname optrial@\detokenize{#1}\endcsname
  \csname optrial@\detokenize{#1}\expandafter\endcsname
  \else\PackageError{optrial}{numbers.tex has no \detokenize{#1}}{}\fi}"""


def paper_tex(name: str, area: PrintArea, floats: Mapping[str, int]) -> str:
    """Return a document of a class that inputs these exhibits, which have so many floats each."""
    options, usual = CLASSES[name]
    lines = [rf"\documentclass{options}{{{name}}}", r"\usepackage{booktabs,graphicx}"]
    if name == "article" or area.width > usual.width or area.height > usual.height:
        width, height = area.width, area.height
        paper = max(width + 20 * MILLIMETRE, 210 * MILLIMETRE), max(height + 130, 297 * MILLIMETRE)
        lines += [
            r"\usepackage{geometry}",
            rf"\geometry{{papersize={{{paper[0]:.1f}pt,{paper[1]:.1f}pt}},centering,"
            rf"text={{{width + 0.05:.1f}pt,{height + 0.05:.1f}pt}}}}",
        ]
    lines += [r"\input{numbers}", r"\begin{document}"]
    if area.column and not usual.column:
        lines.append(r"\twocolumn")
    waiting = 0
    for exhibit, count in floats.items():
        if waiting >= _MOST_WAITING:
            lines.append(r"\clearpage")
            waiting = 0
        lines.append(rf"\input{{{exhibit}}}")
        waiting += count
    return "\n".join([*lines, r"\end{document}", ""])


def numbers_tex(numbers: Mapping[Sequence[str], str], area: PrintArea) -> str:
    """Return the macros, given the text for each key's parts, such as ("main", "de", "rank")."""
    parts: dict[tuple[str, ...], str] = {}
    taken = set[str]()

    def key_of(path: tuple[str, ...]) -> str:
        """Labels that are alike once only safe characters remain are numbered from the second."""
        if path not in parts:
            safe = re.sub(r"[^A-Za-z0-9_.=+/-]+", "-", path[-1]).strip("-") or "x"
            key = first = f"{key_of(path[:-1])}/{safe}" if path[:-1] else safe
            copy = 1
            while key in taken:
                copy += 1
                key = f"{first}-{copy}"
            taken.add(key)
            parts[path] = key
        return parts[path]

    definitions = (
        rf"\defineresult{{{key_of(tuple(path))}}}{{{_in_prose(text, area)}}}"
        for path, text in numbers.items()
    )
    return "\n".join([_NUMBER_MACRO, *definitions, ""])


def _in_prose(text: str, area: PrintArea) -> str:
    """Return a number as mathematics, which works inside dollar signs too, or else the words."""
    if found := re.fullmatch(r"(< )?(-?[\d.]+)(?:e([-+]\d+))?", text):
        bound, mantissa, exponent = found.groups("")
        power = rf"\times10^{{{int(exponent)}}}" if exponent and int(exponent) else ""
        return rf"\ensuremath{{{bound.strip()}{mantissa}{power}}}"
    return escape(text, area.formulas)
