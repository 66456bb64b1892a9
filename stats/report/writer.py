"""Writes an Analysis into a report folder."""

import json
import logging
from dataclasses import replace
from pathlib import Path

from stats.analysis.progress import Progress, reported
from stats.analysis.result import Analysis
from stats.behaviour_keys import ReplayedRuns
from stats.errors import InputError
from stats.own_files import OwnFiles, Write
from stats.report.content import Chart, leaves, with_figures
from stats.report.figure_files import write_figure
from stats.report.figures.canvas import Renderer
from stats.report.figures.fonts import lacking_note
from stats.report.latex import latex
from stats.report.methods import methods
from stats.report.page import page
from stats.report.sections import SECTIONS
from stats.report.spreadsheets import csv_text, workbook
from stats.report.stems import Stems
from stats.report.table import ReportTable
from stats.report.view import View
from stats.report_files import METHODS, NUMBERS, PAGE, WORKBOOK, outdated_folder, report_files


def write_report(
    analysis: Analysis,
    out: Path,
    *,
    figures: str = "all",
    pdf: bool = False,
    progress: Progress | None = None,
    replayed: ReplayedRuns | None = None,
) -> None:
    """Write index.html, stats.json, methods.txt, tables/ and figures/ into `out`.

    `figures` is one of FIGURES. They are SVG, and with `pdf` also PDF, whose embedded fonts take
    several times as long. The files replace an earlier report once all are written, and never a
    file of the user's.
    """
    try:
        files = report_files(out)
        with files.rewriting() as write:
            _write(View(analysis, replayed=replayed), files, write, figures, pdf, progress)
    except OSError as error:
        raise InputError(f"cannot write the report to {out}: {error.strerror or error}") from error


def _write(
    view: View, files: OwnFiles, write: Write, figures: str, pdf: bool, progress: Progress | None
) -> None:
    built = (section for build in SECTIONS if (section := build(view)))
    sections = [replace(section, blocks=with_figures(section.blocks, figures)) for section in built]
    blocks = [block for section in sections for block in leaves(section.blocks)]
    paragraph = methods(view.analysis)
    numbers = json.dumps(view.analysis.to_dict(), indent=1, allow_nan=False)
    write(NUMBERS, _encoded(numbers + "\n"))
    write(METHODS, _encoded(" ".join(paragraph) + "\n"))

    names = Stems()
    tables = {
        names.new("tables", b.name): b for b in blocks if isinstance(b, ReportTable) and b.name
    }
    charts = [(names.new("figures", b.name), b) for b in blocks if isinstance(b, Chart)]
    # Writing would refuse these too, but only after the slow drawing.
    planned = {f"{stem}.csv" for stem in tables} | {f"{stem}.svg" for stem, _ in charts}
    files.check(planned.difference(files.recorded()))
    sheets = {}
    for stem, table in tables.items():
        text = csv_text(table)  # Excel reads UTF-8 only after a byte order mark
        write(f"{stem}.csv", _encoded(text if text.isascii() else "\ufeff" + text))
        if not table.oversized:
            sheet = stem.removeprefix("tables/")
            write(f"{stem}.tex", _encoded(latex(table.named(view.names), sheet)))
            sheets[sheet] = table
    write(WORKBOOK, workbook(sheets))
    earlier = files, report_files(outdated_folder(files.folder))
    with Renderer() as renderer:
        images = {
            id(chart): write_figure(chart, stem, write, earlier, renderer, pdf)
            for stem, chart in reported(charts, "figures", progress)
        }
    lacking = {character for image in images.values() for character in image.lacking}
    if note := lacking_note(lacking) if lacking else "":
        logging.getLogger("stats").warning("%s", note)
    html = page(
        view, sections, tables, images, methods=paragraph, figures=figures, pdf=pdf, font_note=note
    )
    write(PAGE, _encoded(html))


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")
