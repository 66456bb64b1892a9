"""Completing a layout from well-known names, or asking.

Each step adds to the layout only what something positive establishes. Where nothing does, it
raises a Question with the statements that would settle it, the likeliest first. Their order is a
guess, and it is the only one.
"""

import re

from stats.errors import Question
from stats.inputs.table.apply import check_rows, kept_rows, result_name
from stats.inputs.table.infer_keys import Siblings, keys_in_columns, keys_in_names, lone_names
from stats.inputs.table.infer_rows import (
    check_odd_rows,
    measure_rows,
    other_columns,
    repeated_rows,
    summary_rows,
)
from stats.inputs.table.infer_values import value_columns
from stats.inputs.table.layout import Layout
from stats.inputs.table.table import Table
from stats.inputs.vocabulary import is_measure, measure_of, words

_HIGHER = re.compile(
    r"(?i)↑|(higher|larger|greater|bigger)( \w+){0,2} (is|are|the) better|maximi[sz]"
)
_LOWER = re.compile(r"(?i)↓|(lower|smaller|less)( \w+){0,2} (is|are|the) better|minimi[sz]")


def infer_layout(table: Table, stated: Layout, siblings: Siblings) -> Layout:
    """Return a layout that accounts for every cell, and that keeps to what was stated."""
    layout = keys_in_columns(table, stated)
    layout = summary_rows(table, layout)
    layout = measure_rows(kept_rows(table, layout, keep=()), layout)
    body = kept_rows(table, layout)
    check_rows(body)
    layout = value_columns(body, layout, siblings)
    layout = keys_in_names(body, layout, siblings)
    layout = repeated_rows(body, layout, stated)
    layout = lone_names(body, layout, siblings)
    layout = other_columns(body, layout, stated)
    check_odd_rows(body, layout, stated)
    return layout if "better" in layout else layout.giving("better", _sense(body, layout))


def _sense(table: Table, layout: Layout) -> list[str]:
    """Return whether higher or lower is better, by the result's name or else by those around it."""
    name, names = result_name(table, layout), table.names
    corner = table.columns[0].name
    around = [names["title"], names["caption"], names["sheet"], names.get("file", "")]
    around += [text for text in (corner, names.get("folder", "")) if is_measure(text)]
    if len(layout["value"]) == 2 and not layout.roles_in("header"):
        return []  # an objective beside its error shows the sense itself
    if re.search("(?i)success|^sr$", name):
        return ["higher"]
    subjects: set[str] = set()
    for text in (name, " ".join([*around, table.remarks])):
        higher, lower = _HIGHER.search(text), _LOWER.search(text)
        if bool(higher) != bool(lower):
            return ["higher" if higher else "lower"]
        own = words(re.sub(r"(?i)standard error", "", text.removesuffix(table.remarks)))
        subjects |= {measure_of(word).subject for word in own if is_measure(word)}
        subjects |= {"merit"} if measure_of(text).subject == "merit" else set()
        lowered = subjects & {"error", "fault", "objective"}
        if "merit" in subjects and lowered:
            raise Question(
                f"{table.where}: its names leave open whether higher or lower is better",
                [{"maximize": True}, {"minimize": True}],
            )
        if "merit" in subjects:
            return ["higher"]
        if subjects & {"error", "fault"}:
            return ["lower"]
    return []
