"""Completing a layout from well-known names, or asking.

Each step adds to the layout only what something positive establishes. Where nothing does, it
raises a Question with the statements that would settle it.
"""

import re

from stats.inputs.table import infer_keys, infer_rows
from stats.inputs.table.apply import check_rows
from stats.inputs.table.infer_values import value_columns
from stats.inputs.table.layout import Layout
from stats.inputs.table.names import Siblings
from stats.inputs.table.table import Table
from stats.inputs.vocabulary import is_measure, measure_of, words

_BETTER = "( \\w+){0,2} (is|are|the) better"
_HIGHER = re.compile(f"(?i)↑|(higher|larger|greater){_BETTER}|maximi[sz]|^success|^sr$")
_LOWER = re.compile(f"(?i)↓|(lower|smaller|less){_BETTER}|minimi[sz]")


def infer_layout(table: Table, stated: Layout, siblings: Siblings) -> Layout:
    """Return a layout that accounts for every cell, and that keeps to what was stated."""
    layout = infer_keys.keys_in_columns(table, stated)
    layout = infer_rows.summary_rows(table, layout)
    layout = infer_rows.measure_rows(layout.rows(table, keep=()), layout)
    body = layout.rows(table)
    check_rows(body)
    layout = value_columns(body, layout, siblings)
    layout = infer_keys.keys_in_names(body, layout, siblings)
    layout = infer_rows.repeated_rows(body, layout)
    layout = infer_keys.lone_names(body, layout, siblings)
    layout = infer_rows.other_columns(body, layout, stated)
    if "skip" not in stated:
        infer_rows.check_odd_rows(body, layout)
    return layout if "better" in layout else layout.giving("better", _sense(body, layout))


def _sense(table: Table, layout: Layout) -> list[str]:
    """Return whether higher or lower is better, by the result's name or else by those around it."""
    if len(layout["value"]) == 2 and not layout.roles_in("header"):
        return []  # an objective beside its error shows the sense itself
    around = [table.names[place] for place in ("title", "caption", "sheet", "file")]
    around += filter(is_measure, (table.columns[0].name, table.names["folder"]))
    subjects: set[str] = set()
    for text, remarks in ((layout.result_name(table), ""), (" ".join(around), table.remarks)):
        higher, lower = (bool(form.search(text + remarks)) for form in (_HIGHER, _LOWER))
        if higher != lower:
            return ["higher" if higher else "lower"]
        own = [text, *words(re.sub("(?i)standard error", "", text))]
        subjects |= {measure_of(name).subject for name in own}
        if "merit" in subjects and subjects & {"error", "fault", "objective"}:
            choices = [{"maximize": True}, {"minimize": True}]
            raise table.question("its names leave open whether higher or lower is better", choices)
        if subjects & {"merit", "error", "fault"}:
            return ["higher" if "merit" in subjects else "lower"]
    return []
