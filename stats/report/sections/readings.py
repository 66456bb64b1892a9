"""How each input was read."""

from optcore.wording import listed
from stats.report.content import Block, Section, Text
from stats.report.table import ReportTable
from stats.report.view import View


def readings(view: View) -> Section | None:
    read = view.analysis.dataset.readings
    if not read:
        return None
    rows = [
        [reading.input, part.capitalize(), origin]
        for reading in read
        for part, origin in {
            "layout": reading.layout,
            **reading.roles,
            "left out": listed(reading.left_out, 50),
        }.items()
        if origin
    ]
    advice = "The option --columns states the layout of a table, in the form shown here."
    table = ReportTable(
        "readings", "Where each part came from", ["Input", "Part", "Read from"], rows, [advice],
        keys=2, grouped=True,
    )  # fmt: skip
    notes = dict.fromkeys(note for reading in read for note in reading.notes)
    blocks: list[Block] = [table, *map(Text, notes)]
    return Section("How the inputs were read", blocks)
