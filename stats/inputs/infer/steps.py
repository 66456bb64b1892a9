"""The steps that complete a layout.

Each step adds only what something positive establishes. Where nothing does, there is a Question
with the statements that would settle it.
"""

from stats.inputs.infer import keys, rows
from stats.inputs.infer.doubts import UnclearError
from stats.inputs.infer.propose import each_value, propose
from stats.inputs.infer.sense import with_sense
from stats.inputs.infer.siblings import Siblings
from stats.inputs.infer.values import check_numbers, other_columns, value_columns
from stats.inputs.table.apply import check_rows
from stats.inputs.table.layout import Layout
from stats.inputs.table.table import Table


def infer_layout(table: Table, stated: Layout, siblings: Siblings) -> Layout:
    """Return a layout that accounts for every cell, and that keeps to what was stated."""
    layout = keys.keys_in_columns(table, stated)
    layout = rows.summary_rows(table, layout)
    layout = rows.measure_rows(layout.rows(table, keep=()), layout)
    body = layout.rows(table)
    check_rows(body)
    before_values = layout
    try:
        layout = value_columns(body, layout, siblings)
        layout = keys.keys_in_names(body, layout, siblings)
        layout = rows.repeated_rows(body, layout)
        named = keys.single_names(body, layout, siblings)
        complete = other_columns(body, named)
        layout = before_values  # from here on, a doubt is about the columns of results
        if not stated["value"]:
            check_numbers(body, complete)
    except UnclearError as doubt:
        question = body.question(doubt.args[0], propose(body, layout, siblings), *doubt.args[1:])
        question.steps = () if layout["value"] else each_value(body, layout)
        raise question from None
    layout = complete.giving("ignore", complete.unused(body))
    if "skip" not in stated:
        rows.check_odd_rows(body, layout)
    return with_sense(table, layout)
