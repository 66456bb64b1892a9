"""Writes an Analysis into a report folder."""

import base64
import json
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from stats.analysis.progress import Progress, reported
from stats.analysis.result import Analysis
from stats.analysis.wording.caveats import problem_notes
from stats.errors import InputError
from stats.own_files import OwnFiles, Write
from stats.report.content import Chart, ReportTable, leaves
from stats.report.figures.canvas import render
from stats.report.figures.fonts import lacking_note
from stats.report.folder import Stems
from stats.report.latex import latex
from stats.report.methods import methods, scope
from stats.report.sections import SECTIONS
from stats.report.spreadsheets import csv_text, workbook
from stats.report.view import View
from stats.report_files import METHODS, NUMBERS, PAGE, WORKBOOK, report_files

EMBEDDED_BYTES = 6_000_000
"""Up to this size the page carries all its figures; beyond it, it links the detailed ones."""

_PIXELS_PER_INCH = 102


@dataclass(frozen=True)
class _Image:
    """A figure as the page shows it, in pixels, without the notes that its files carry."""

    stem: str
    svg: bytes
    width: int
    height: int
    lacking: set[str]
    plot: dict[str, Any] | None


def write_report(
    analysis: Analysis, out: Path, *, pdf: bool = False, progress: Progress | None = None
) -> None:
    """Write index.html, stats.json, methods.txt, tables/ and figures/ into `out`.

    Figures are SVG, and with `pdf` also PDF, whose embedded fonts take several times as long.
    They replace an earlier report once all are written, and never a file of the user's.
    """
    try:
        files = report_files(out)
        with files.rewriting() as write:
            _write(analysis, files, write, pdf, progress)
    except OSError as error:
        raise InputError(f"cannot write the report to {out}: {error.strerror or error}") from error


def _write(
    analysis: Analysis, files: OwnFiles, write: Write, pdf: bool, progress: Progress | None
) -> None:
    view = View(analysis)
    sections = [section for build in SECTIONS if (section := build(view))]
    blocks = [block for section in sections for block in leaves(section.blocks)]
    paragraph = methods(analysis)
    numbers = json.dumps(analysis.to_dict(), indent=1, allow_nan=False)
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
            write(f"{stem}.tex", _encoded(latex(table.named(view.names))))
            sheets[stem.removeprefix("tables/")] = table
    write(WORKBOOK, workbook(sheets))
    images = {
        id(chart): _draw(chart, stem, write, pdf)
        for stem, chart in reported(charts, "figures", progress)
    }
    lacking = {character for image in images.values() for character in image.lacking}
    if lacking:
        logging.getLogger("stats").warning("%s", lacking_note(lacking))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("stats.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    place_of = {label: place for place, label in enumerate(view.algorithms)}
    environment.filters["place"] = place_of.__getitem__
    stems = {id(table): stem for stem, table in tables.items()}
    page = environment.get_template("page.html").render(
        analysis=analysis,
        scope=scope(analysis),
        sections=sections,
        methods=paragraph,
        tables=tables,
        view=view,
        place_of=place_of,
        pdf=pdf,
        font_note=lacking_note(lacking) if lacking else "",
        kind=lambda block: type(block).__name__,
        stem_of=lambda table: stems.get(id(table)),
        image_of=lambda chart: images[id(chart)],
        embed_details=sum(len(image.svg) for image in images.values()) <= EMBEDDED_BYTES,
    )
    write(PAGE, _encoded(page))


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _draw(chart: Chart, stem: str, write: Write, pdf: bool) -> _Image:
    figure = render(chart.draw, chart.title, problem_notes(chart.problems), pdf)
    for extension, content in figure.files.items():
        write(f"{stem}.{extension}", content)
    size = figure.width, figure.height - figure.notes_height
    width, height = (round(inches * _PIXELS_PER_INCH) for inches in size)
    plot = figure.data.record if figure.data else None
    return _Image(stem, figure.without_notes(), width, height, figure.lacking, plot)
