"""A report's figure files. One that an earlier report has in the same form is not drawn again.

Each SVG ends in a comment with a hash of all that it was drawn from, and with what the page needs
to know of it.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np

from stats.analysis.wording.caveats import problem_notes
from stats.own_files import OwnFiles, Write
from stats.report.content import Chart
from stats.report.figures.canvas import Renderer
from stats.report.figures.page_data import page_data
from stats.report.figures.plot import Plot

_PIXELS_PER_INCH = 102
_STAMP = re.compile(rb"<!-- drawn from (\w+), (\d+) by (\d+) -->\s*\Z")


@dataclass(frozen=True)
class Image:
    """A figure as the page shows it, in pixels, without the notes that its files carry.

    `lacking` has the characters that its PDF cannot show, and `plots` what the page's script needs.
    """

    stem: str
    svg: bytes
    width: int
    height: int
    lacking: set[str]
    plots: list[dict[str, Any]]


def write_figure(
    chart: Chart,
    stem: str,
    write: Write,
    earlier: Sequence[OwnFiles],
    renderer: Renderer,
    pdf: bool,
) -> Image:
    """Write a chart's files, which are taken from one of the `earlier` reports if possible."""
    made = chart.plot()
    plots, notes = made if isinstance(made, list) else [made], problem_notes(chart.problems)
    fingerprint = _fingerprint(plots, chart.title, notes)
    names = [f"{stem}.svg", f"{stem}.pdf"] if pdf else [f"{stem}.svg"]
    lacking = set[str]()
    for report in earlier:
        svg = (report.folder / names[0]).read_bytes() if all(map(report.owns, names)) else b""
        stamp = _STAMP.search(svg[-200:])
        if stamp and stamp[1].decode() == fingerprint:
            width, height = int(stamp[2]), int(stamp[3])
            for name in names:
                write(name, report.folder / name)
            break
    else:
        figure = renderer.render(plots, chart.title, notes, pdf)
        size, lacking = (figure.width, figure.height - figure.notes_height), figure.lacking
        width, height = (round(inches * _PIXELS_PER_INCH) for inches in size)
        svg = figure.files["svg"]
        if not lacking:  # or else it is drawn again, since a font may be installed by then
            svg += f"<!-- drawn from {fingerprint}, {width} by {height} -->\n".encode()
        for extension, content in (figure.files | {"svg": svg}).items():
            write(f"{stem}.{extension}", content)
    bare = re.sub(rb'<g id="note\d+">.*?</g>', b"", svg, flags=re.DOTALL) if notes else svg
    return Image(stem, bare, width, height, lacking, list(filter(None, map(page_data, plots))))


def _fingerprint(plots: Sequence[Plot], title: str, notes: Sequence[str]) -> str:
    def plain(value: Any) -> Any:
        return value.tobytes().hex() if isinstance(value, np.ndarray) else vars(value)

    described = json.dumps([_drawing_code(), title, notes, plots], default=plain)
    return hashlib.sha256(described.encode()).hexdigest()[:32]


@cache
def _drawing_code() -> list[str]:
    sources = sorted(Path(__file__).with_name("figures").glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    return [matplotlib.__version__, digest.hexdigest()]
