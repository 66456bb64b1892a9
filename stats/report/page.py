"""The report's page, from the templates."""

import base64
from collections.abc import Mapping, Sequence

import jinja2

from stats.report.content import Section
from stats.report.figure_files import Image
from stats.report.figures.line_plot import FINALS_SHARE, SKIPPED_SHARES
from stats.report.figures.page_data import plotly_script
from stats.report.figures.row_plot import BINS
from stats.report.html_table import table_html
from stats.report.methods import scope
from stats.report.table import ReportTable
from stats.report.view import View

EMBEDDED_BYTES = 6_000_000
"""Up to this size the page carries all its figures; beyond it, it links the detailed ones."""


def page(
    view: View,
    sections: Sequence[Section],
    tables: Mapping[str, ReportTable],
    images: Mapping[int, Image],
    **facts: object,
) -> str:
    """Return the HTML. `tables` are by their files' stems, and `images` by their charts' ids."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("stats.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    stems = {id(table): stem for stem, table in tables.items()}
    return environment.get_template("page.html").render(
        analysis=view.analysis,
        scope=scope(view.analysis),
        sections=sections,
        tables=tables,
        view=view,
        kind=lambda block: type(block).__name__,
        stem_of=lambda table: stems.get(id(table)),
        image_of=lambda chart: images[id(chart)],
        embed_details=sum(len(image.svg) for image in images.values()) <= EMBEDDED_BYTES,
        plotly=plotly_script() if any(image.plots for image in images.values()) else "",
        rules={"skipped": SKIPPED_SHARES, "finals": FINALS_SHARE, "bins": BINS},
        table_html=lambda table: table_html(table, view.names, view.algorithms),
        **facts,
    )
