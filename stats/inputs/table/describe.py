"""The reading of an input's tables in words, made from their layouts."""

from collections.abc import Iterator, Sequence

from optcore.wording import counted, listed
from stats.inputs.options import columns_text
from stats.inputs.table.layout import DETAILS, KEYS, Layout
from stats.inputs.table.names import labels_in
from stats.inputs.table.table import Table
from stats.joining.source import Account

_PLACES = {"rows": "the order of the rows", "parent": "the name of the folder above"}
_PLACES |= {place: f"the {place}'s name" for place in ("sheet", "file", "folder")}


def describe(read: Sequence[tuple[Table, Layout]], printed: bool, account: Account) -> None:
    """Write down where each part came from, what was left out, and the layout that says so."""
    origins: dict[str, dict[str, dict[str, None]]] = {}
    for table, layout in read:
        for role, origin, labels in _origins(table, layout):
            origins.setdefault(role, {}).setdefault(origin, {}).update(dict.fromkeys(labels))
        unused = [
            *map("rows {!r}".format, layout["skip"]),
            *map(str, table.among(layout["ignore"])),
        ]
        account.left_out += unused
        if unused and (layout["skip"] or layout.roles_in("header")):
            account.note(f"left out as holding no results: {listed(unused, 6)}")
        if table.grid.note:
            account.notes.append(f"{table.where}: {table.grid.note}")
    for role, own in origins.items():
        texts = (f"{at} ({listed(labels, 5)})" if labels else at for at, labels in own.items())
        account.roles[role] = listed(texts, 3)
    stated = [layout.stated(table) for table, layout in read]
    account.stated = dict(set.intersection(*(set(own.items()) for own in stated)))
    account.roles["--columns"] = listed(dict.fromkeys(columns_text({"": s}) for s in stated), 2)
    layout = read[0][1]
    account.sense_unknown = not layout["better"]
    kind = "runs" if layout["run"] else "printed means" if printed else "single values"
    account.layout = f"{kind} in {counted(len(read), 'table')}"


def _origins(table: Table, layout: Layout) -> Iterator[tuple[str, str, Sequence[str]]]:
    """Yield each role with a place that gives it, and the labels there unless they vary by row."""
    for role in (*KEYS, *DETAILS):
        for place in layout[role]:
            if place in table.by_ref or place == "rows":
                yield role, _PLACES.get(place) or str(table.by_ref[place]), ()
            else:
                origin = "--columns" if place.isdigit() else _PLACES.get(place, f"the {place}")
                yield role, origin, labels_in(table, layout, role, place)
    result = listed(map(str, table.among(layout["value"])), 2)
    if layout["keep"]:
        result += f", in the rows {listed(map(repr, layout['keep']))}"
    yield "result", f"{result}, at the last step" if layout["progress"] else result, ()
    yield "sense", f"{(layout['better'] or ['lower'])[0]} is better", ()
