"""Reading the tables of all the inputs together, with the checks that concern several at once."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from optcore.wording import listed
from stats.errors import InputError, Question
from stats.inputs.infer.choose import Found, by_kind, called, choose, leave_out, name_for, only
from stats.inputs.infer.propose import name_choices
from stats.inputs.infer.siblings import Siblings
from stats.inputs.infer.steps import infer_layout
from stats.inputs.options import ReadOptions
from stats.inputs.table.apply import apply_layout
from stats.inputs.table.cells import CellError
from stats.inputs.table.describe import describe
from stats.inputs.table.layout import Layout, stated_layout
from stats.inputs.table.names import part_of, pieces_of
from stats.inputs.table.table import Table, grouped
from stats.inputs.vocabulary import dim_in, measure_of, role_of
from stats.joining.source import Account, RunSource
from stats.limits import check_limit

_CELL = ["algorithm", "problem", "dim"]
_RESULT = ["error", "best", "value"]
_WITHOUT_PERCENT = re.compile(r"(?m)^(?=[^%\n]*$)[^1-9\n]*[1-9]")


class _ReadTable(NamedTuple):
    table: Table
    layout: Layout
    source: RunSource


def read_tables(inputs: Sequence[Found], options: ReadOptions, other_dims: bool) -> list[RunSource]:
    """Return a source for each table of results. `other_dims` says that other inputs have dims."""
    matched = {("table", "none"), ("declined", options.columns.get("", {}).get("declined", ""))}
    accounts = [Account(found.name) for found in inputs]
    chosen = [choose(*pair, options, matched) for pair in zip(inputs, accounts, strict=True)]
    every = [table for tables in chosen for table in tables]
    stated = _stated(every, options, matched)
    named = {part_of(text, "dim") for table in every for text in table.names.values()} - {""}
    headers = {column.name for table in every for column in table.columns}
    dims = other_dims or len(named) > 1 or any(role_of(n) == "dim" or dim_in(n) for n in headers)
    alone = {tables[0] for tables in chosen if len(tables) == 1}
    kinds = [Siblings(own, alone.issuperset(own), dims) for own in by_kind(every)]
    siblings = {table: alike for alike in kinds for table in alike.tables}
    together: list[_ReadTable] = []
    count = 0
    for tables, account in zip(chosen, accounts, strict=True):
        read = []
        for table in tables:
            try:
                layout = infer_layout(table, stated[table], siblings[table])
                source = apply_layout(table, layout, options, account)
            except (InputError, CellError) as found:
                error = table.faulty(found) if isinstance(found, CellError) else found
                if len(kinds) > 1:
                    error = _among_others(error, siblings[table].tables, tables, every)
                raise error from None
            read.append(_ReadTable(table, layout, source))
            count += len(source.data.runs)
            check_limit("runs", count, account.name)
        _check_one_measure(read, options)
        read = _without_means_of_runs(read, account)
        describe([each[:2] for each in read], read[0].source.data.runs["printed"].any(), account)
        together += read
    _check_percentages(together)
    _check_distinct(together, chosen)
    return [each.source for each in together]


def _stated(
    tables: Sequence[Table], options: ReadOptions, matched: set[tuple[str, str]]
) -> Mapping[Table, Layout]:
    """Return what `--columns` states of each table, and refuse a name that none of them has."""
    texts: dict[Table, dict[str, str]] = {table: {} for table in tables}
    for scope in sorted(options.columns, key=bool):
        for table in called(tables, scope) if scope else tables:
            texts[table] |= options.columns[scope]
    layouts = {}
    for table, own in texts.items():
        if options.maximize or options.minimize:
            matched.add(("better", own.get("better", "")))
            own["better"] = "higher" if options.maximize else "lower"
        layouts[table] = stated_layout(table, own, matched)
    for role, text in (pair for own in options.columns.values() for pair in own.items()):
        if any((role, piece) not in matched for piece in text.split("+")):
            raise InputError(f"--columns {role}={text}: the tables have nothing of that name")
    return layouts


def _among_others(
    error: InputError, alike: Sequence[Table], own: Sequence[Table], every: Sequence[Table]
) -> Question:
    """Return a question about some tables, whose answers leave those of other kinds alone."""
    scope, doubtful = {"in": name_for(alike, every)}, set(alike)
    choices = error.choices if isinstance(error, Question) else []
    scoped = [{**choice, **scope} for choice in choices]
    groups = [[table for table in own if table not in doubtful], *by_kind(own)[:2]]
    subsets = only([group for group in groups if len(group) < len(own)], own)
    # Tables that share most of their columns are likely to need the same answer.
    names = {column.name for column in alike[0].columns}
    similar = all(2 * len(names & table.by_ref.keys()) > len(names) for table in every)
    for_all = choices[:2] if similar else []
    return Question(str(error), [*for_all, *subsets, *scoped])


def _check_one_measure(read: Sequence[_ReadTable], options: ReadOptions) -> None:
    """Ask where the tables of one input hold different measures, such as HV and IGD."""
    groups: dict[str, list[Table]] = {}
    for table, layout, _ in read:
        texts = (layout.result_name(table), *map(table.names.get, ("title", "sheet", "file")))
        about = (m.about for m in map(measure_of, texts) if m.subject in ("merit", "fault"))
        groups.setdefault(" ".join(sorted(next(about, ["others"]))), []).append(table)
    if len(groups) > 1 and "table" not in options.columns.get("", {}):
        cause = f"{read[0].source.account.name} has tables of {listed(groups)} to choose from"
        raise Question(cause, only(list(groups.values()), [each.table for each in read]))


def _without_means_of_runs(read: list[_ReadTable], account: Account) -> list[_ReadTable]:
    """Leave out the tables whose values are the means of runs that the same input holds."""
    with_runs = [each for each in read if each.layout["run"]]
    if not 0 < len(with_runs) < len(read):
        return read
    runs = pd.concat(each.source.data.runs for each in with_runs)
    means = runs.groupby(_CELL, dropna=False, as_index=False)[_RESULT].mean()
    summaries = set()
    for table, _, source in (each for each in read if not each.layout["run"]):
        own = source.data.runs.query("status == 'ok'")
        both = own.merge(means, on=_CELL, suffixes=(" printed", ""))
        if both.empty:
            continue
        printed = np.fmax.reduce(both.filter(like=" printed").to_numpy(), axis=1, keepdims=True)
        slack = both[["printed_step"]].to_numpy() + 1e-8
        if np.isclose(printed, both[_RESULT].to_numpy(), 1e-2, slack).any(axis=1).sum() < len(own):
            choices = only([[e.table for e in with_runs], [table]], [e.table for e in read])
            raise table.question("it is not just the means of the runs beside it", choices)
        summaries.add(table)
    leave_out(summaries, account, "sums up the runs")
    return [each for each in read if each.table not in summaries]


def _check_percentages(read: Sequence[_ReadTable]) -> None:
    """Ask where some results have a % sign, and others that are not zero have none."""
    texts: dict[Table, str] = {}
    for table, layout, _ in (each for each in read if "percent" not in each.layout):
        columns = layout.rows(table).among(layout["value"])
        texts[table] = "\n".join(cell for column in columns for cell in column.cells)
    signed = [table for table, text in texts.items() if "%" in text]
    if signed and any(map(_WITHOUT_PERCENT.search, texts.values())):
        cause = "only some results have a % sign, so 5% may be 0.05 or 5 beside the rest"
        raise signed[0].question(cause, [{"percent": "hundredths"}, {"percent": "points"}])


def _check_distinct(read: Sequence[_ReadTable], inputs: Sequence[Sequence[Table]]) -> None:
    """Ask where two tables give the same run, which their names may tell apart."""
    if len(read) < 2:
        return
    runs = pd.concat([each.source.data.runs for each in read], keys=range(len(read)))
    runs = runs.loc[runs["status"] == "ok", [*_CELL, "run"]]
    groups = runs.groupby(list(runs), dropna=False).ngroup()
    if groups.is_unique:
        return
    clash = runs[groups == groups[groups.duplicated()].iloc[0]]
    (first, layout, _), (second, _, _) = (read[index] for index, _ in clash.index[:2])
    pair, tables = Siblings([first, second]), next(own for own in inputs if first in own)
    # The tables are grouped by the words in which the names of these two differ.
    place = next(iter(pair.varying), "file")
    words = {table: frozenset(pieces_of(table.names[place])) for table in (*tables, second)}
    subsets = grouped(tables, lambda t: words[t] & (words[first] ^ words[second]))
    joins = name_choices(first, layout, pair)
    cause = f"{' on '.join(clash.iloc[0, :2])} is a duplicate of {first.where}"
    raise second.question(cause, [*joins[:2], *only([*subsets.values()], tables), *joins[2:]])
