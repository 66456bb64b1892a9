"""The reading of an input's tables in words, made from their layouts."""

from collections.abc import Sequence

from stats.inputs.options import columns_text
from stats.inputs.source import Account, Source
from stats.inputs.table.apply import result_name
from stats.inputs.table.layout import DETAILS, KEYS, Layout
from stats.inputs.table.names import header_labels, label_in_name
from stats.inputs.table.table import Table
from stats.inputs.vocabulary import measure_of
from stats.words import counted, listed

_NAMED = {"parent": "the name of the folder above", "title": "the title", "caption": "the caption"}


def describe(read: Sequence[tuple[Table, Layout, Source]], account: Account) -> None:
    """Write down where each part came from, what was left out, and the layout that says so."""
    origins: dict[str, dict[str, list[str]]] = {}
    layouts = []
    for table, layout, _ in read:
        for role, origin, labels in _origins(table, layout):
            origins.setdefault(role, {}).setdefault(origin, []).extend(labels)
        layouts.append(layout.stated(table))
        account.left_out += map(str, table.among(layout["ignore"]))
        beside = [column for column in table.among(layout["ignore"]) if column.name]
        if beside and layout.roles_in("header"):
            account.note(f"left out as holding no results: {listed(map(str, beside), 6)}")
        if skipped := layout["skip"]:
            rows = listed((repr(name) for name in skipped), 6)
            account.left_out.append(f"the rows {rows}")
            account.note(f"left out as holding no results: the rows {rows}")
        if table.grid.note:
            account.notes.append(f"{table.where}: {table.grid.note}")
    for role, own in origins.items():
        texts = (
            f"{o} ({listed(dict.fromkeys(names), 5)})" if names else o for o, names in own.items()
        )
        account.roles[role] = listed(texts, 3)
    account.stated = {r: t for r, t in layouts[0].items() if all(o.get(r) == t for o in layouts)}
    distinct = dict.fromkeys(columns_text({"": own}) for own in layouts)
    account.roles["--columns"] = listed(distinct, 2)
    table, layout, source = read[0]
    subject = measure_of(result_name(table, layout)).subject
    account.sense_unknown = "better" not in layout and subject != "objective"
    kind = "printed means" if source.data.runs["printed"].any() else "single values"
    across = listed(role.replace("progress", "step") for role in layout.roles_in("header"))
    account.layout = "runs" if layout["run"] else kind
    account.layout += f", with columns for each {across}" if across else ", one in each row"
    if len(read) > 1:
        account.layout = f"{counted(len(read), 'table')}, {account.layout}"


def _origins(table: Table, layout: Layout) -> list[tuple[str, str, list[str]]]:
    """Return each role with a place that gives it, and the labels there unless it is a column."""
    values = table.among(layout["value"])
    found: list[tuple[str, str, list[str]]] = []
    for role in (*KEYS, *DETAILS):
        for place in layout[role]:
            if place in table.by_ref:
                found.append((role, str(table.by_ref[place]), []))
            elif place == "rows":
                found.append((role, "the order of the rows", []))
            elif place.isdigit():
                found.append((role, "--columns", [place]))
            elif place.startswith("header"):
                found.append((role, "the header", header_labels(values, layout, role, place)))
            else:
                name, _, part = place.partition(" ")
                origin = _NAMED.get(name, f"the {name}'s name") + (f", {part}" if part else "")
                found.append((role, origin, [label_in_name(table, layout, role, place)]))
    result = listed(map(str, values), 2)
    if layout["keep"]:
        result += f", in the rows {listed(map(repr, layout['keep']))}"
    if layout["progress"]:
        result += ", at the last step"
    found.append(("result", result, []))
    if layout["std"]:
        spreads = [str(column) for column in table.among(layout["std"])]
        found.append(("deviation", listed(spreads, 2) or f"the rows {layout['std'][0]!r}", []))
    if layout["percent"]:
        found.append(
            ("percentages", f"5% is {0.05 if 'hundredths' in layout['percent'] else 5}", [])
        )
    found.append(("sense", f"{(layout['better'] or ['lower'])[0]} is better", []))
    return found
