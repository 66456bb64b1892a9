"""All the tables of all the inputs: choosing those that hold results, and reading them together."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from stats.errors import InputError, Question
from stats.inputs.options import Options
from stats.inputs.source import Account, Source
from stats.inputs.table.apply import apply_layout, kept_rows, result_name
from stats.inputs.table.describe import describe
from stats.inputs.table.infer import infer_layout
from stats.inputs.table.infer_keys import Siblings, varying_parts
from stats.inputs.table.layout import Layout, names_in, stated_layout
from stats.inputs.table.names import part_of, pieces_of
from stats.inputs.table.table import NAMES, PLACE, Table
from stats.inputs.vocabulary import dim_in, is_measure, measure_of, role_of, words
from stats.limits import check_limit
from stats.words import listed

#: Words in the name of a table of something other than results, and of one that holds them.
_ASIDES = re.compile(
    "stds?|sd|stdev|variance|worst|ranks?|rankings?|times?|runtimes?|wilcoxon|friedman|nemenyi"
    "|posthoc|pvalues?|pairwise|wtl|solutions?|positions?|parameters|params|config|settings"
    "|complexity|iqr|fun|var|diversity|fes|nfe|evals|evaluations"
)
_SECONDARY = re.compile("convergence|curves?|history|median")
_RESULTS = {"mean", "average", "avg", "error", "errors", "fitness"}
_RUN = ["algorithm", "problem", "dim", "run"]
_RESULT = ["error", "best", "value"]


@dataclass(frozen=True)
class Found:
    """The tables of one input, and the errors of its files that could not be read."""

    name: str
    tables: Sequence[Table]
    unread: Sequence[InputError]


@dataclass(frozen=True)
class _Read:
    table: Table
    layout: Layout
    source: Source


def read_tables(inputs: Sequence[Found], options: Options, other_dims: bool) -> list[Source]:
    """Return a source for each table of results. `other_dims` says that other inputs have dims."""
    matched: set[tuple[str, str]] = set()
    accounts = [Account(found.name) for found in inputs]
    chosen = [_choose(*pair, options, matched) for pair in zip(inputs, accounts, strict=True)]
    every = [table for tables in chosen for table in tables]
    scopes = {scope: set(_called(every, scope)) for scope in options.columns if scope}
    stated = {}
    for table in every:
        own = dict(options.columns.get("", {}))
        for scope in (scope for scope, tables in scopes.items() if table in tables):
            own |= options.columns[scope]
        if options.maximize or options.minimize:
            own["better"] = "higher" if options.maximize else "lower"
        stated[table], fitting = stated_layout(table, own)
        matched |= fitting
    _check_matched(options, matched, scopes)
    kinds: dict[Any, list[Table]] = {}
    for table in every:
        kinds.setdefault(_kind(table), []).append(table)
    named = {part_of(text, "dim") for table in every for text in table.names.values()} - {""}
    headers = {column.name for table in every for column in table.columns}
    dims = other_dims or len(named) > 1 or any(role_of(n) == "dim" or dim_in(n) for n in headers)
    alone = {tables[0] for tables in chosen if len(tables) == 1}
    siblings = {k: Siblings(own, alone.issuperset(own), dims) for k, own in kinds.items()}
    read: list[list[_Read]] = []
    count = 0
    for tables, account in zip(chosen, accounts, strict=True):
        read.append([])
        for table in tables:
            alike = siblings[_kind(table)]
            try:
                layout = infer_layout(table, stated[table], alike)
                read[-1].append(_Read(table, layout, apply_layout(table, layout, options, account)))
            except InputError as error:
                if len(alike.tables) == len(every):
                    raise
                raise _among_others(error, alike.tables, tables, every) from error
            check_limit("runs", count := count + len(read[-1][-1].source.data.runs), account.name)
        read[-1] = _without_means_of_runs(read[-1], account)
        _check_one_measure(read[-1], options)
        describe([(each.table, each.layout, each.source) for each in read[-1]], account)
    together = [each for own in read for each in own]
    _check_percentages(together)
    _check_distinct(together, chosen)
    return [each.source for each in together]


def _called(tables: Sequence[Table], text: str) -> list[Table]:
    """Return the tables that `A+B` names. A name may hold a plus, and * stands for anything."""
    names = {name.casefold() for name, _ in names_in(text, _finder(tables))}
    patterns = [name.replace("[", "[[]") for name in names if "*" in name]
    return [table for table in tables if table.is_called(names, patterns)]


def _finder(tables: Sequence[Table]) -> Callable[[str], list[str]]:
    known = {n.casefold() for table in tables for n in (*table.names.values(), *table.aliases)}
    return lambda name: [name] * (name.casefold() in known or ("*" in name and "+" not in name))


def _name_for(group: Sequence[Table], among: Sequence[Table]) -> str:
    """Return a short text that names these tables among the others."""
    paths = [table.aliases[-2] for table in group]
    start, end = os.path.commonprefix(paths), os.path.commonprefix([p[::-1] for p in paths])[::-1]
    shared = set.intersection(*(set(pieces_of(table.names.get("file", ""))) for table in group))
    candidates = [group[0].names["sheet"], paths[0], group[0].aliases[0], group[0].aliases[2]]
    candidates += [group[0].aliases[1], f"{start}*", f"*{end}", f"{start}*{end}"]
    candidates += [f"*{piece}*" for piece in sorted(shared)]
    for text in candidates:
        if text.strip("*") and "=" not in text and _called(among, text) == list(group):
            return text
    files = "+".join(dict.fromkeys(paths))
    return files if _called(among, files) == list(group) else "+".join(t.aliases[-1] for t in group)


def _choose(
    found: Found, account: Account, options: Options, matched: set[tuple[str, str]]
) -> list[Table]:
    """Return the tables that were asked for, or else all but those known to hold no results."""
    tables, chosen = list(found.tables), []
    for role in ("table", "value"):  # a MATLAB variable or a file of jMetal is named for its value
        text = options.columns.get("", {}).get(role, "")
        if role == "value":
            own = {t.names[place].casefold() for t in tables for place in ("sheet", "file")}
            text = text if text.casefold() in own and len(tables) > 0 else ""
            if any(stated_layout(table, {role: text})[1] for table in tables):
                text = ""
        if text and (called := _called(tables, text)):
            matched |= {(role, piece) for piece in text.split("+")}
            tables = chosen = called
    if not chosen:
        visible = [table for table in tables if not table.grid.hidden]
        results = [table for table in visible if not _is_named(table, _ASIDES)]
        chosen = [table for table in results if not _is_named(table, _SECONDARY)] or results
        if not chosen or found.unread:
            cause = next(iter(found.unread), None)
            if not tables:
                raise cause or InputError(f"{found.name}: found no table with numbers in it")
            raise Question(
                str(
                    cause
                    or f"{tables[0].where} is hidden, or is named for something other than results"
                ),
                [{"table": _name_for(own, tables)} for own in _by_kind(chosen or tables)],
            )
        for because, others in (
            ("is hidden", [table for table in tables if table.grid.hidden]),
            ("is named for something other than results", set(visible) - set(chosen)),
        ):
            if others:
                account.leave_out(_listed([t for t in tables if t in others], found.name), because)
    elif others := [table for table in found.tables if table not in set(chosen)]:
        account.leave_out(_listed(others, found.name))
    return chosen


def _listed(tables: Sequence[Table], name: str) -> str:
    return listed((table.where.removeprefix(name).strip(",/ ") for table in tables), 4)


def _is_named(table: Table, form: re.Pattern[str]) -> bool:
    """Whether a short name of a table has such a word, and no word for results."""
    folder = table.aliases[-2].rpartition("/")[0].rpartition("/")[2]
    for text in (table.names["title"], table.names["sheet"], table.names["file"], folder):
        own = words(re.sub(r"(?i)\bp\W?value", "pvalue", text.replace("standard deviation", "std")))
        found = [word for word in own if form.fullmatch(word.rstrip("0123456789"))]
        numbered = re.search(r"[Ff]un_?[0-9]", text)
        rest = words(part_of(text, "algorithm"))
        if found and not numbered and len(rest) < 5 and not _RESULTS.intersection(own):
            return True
    return False


def _kind(table: Table) -> tuple[Any, ...]:
    """Return what tables have in common that are laid out alike."""
    classes = (
        role_of(column.name)
        or (
            measure_of(column.name)
            if is_measure(column.name)
            else (column.is_numeric, not column.name)
        )
        for column in table.columns
    )
    return tuple(key for key, _ in groupby(classes))


def _by_kind(tables: Sequence[Table]) -> list[list[Table]]:
    """Return the groups of tables that are laid out alike, the largest first."""
    kinds: dict[Any, list[Table]] = {}
    for table in tables:
        kinds.setdefault(_kind(table), []).append(table)
    return sorted(kinds.values(), key=lambda own: -sum(len(table.rows) for table in own))[:4]


def _among_others(
    error: InputError, alike: Sequence[Table], own: Sequence[Table], every: Sequence[Table]
) -> Question:
    """Return a question about some tables, whose answers leave those of other kinds alone."""
    scope = _name_for(alike, every)
    choices = error.choices if isinstance(error, Question) else ()
    scoped = [{**choice, "in": scope} for choice in choices]
    unlike = set(alike)
    groups = [[table for table in own if table not in unlike], *_by_kind(own)]
    alone = [{"table": _name_for(group, own)} for group in groups if 0 < len(group) < len(own)]
    return Question(str(error), [*alone[:3], *scoped, *alone[3:]])


def _check_matched(
    options: Options, matched: set[tuple[str, str]], scopes: Mapping[str, set[Table]]
) -> None:
    for scope, stated in options.columns.items():
        if scope and not scopes[scope]:
            raise InputError(f"--columns in={scope}: no table has that name")
        for role, text in stated.items():
            if any((role, piece) not in matched for piece in text.split("+")):
                raise InputError(f"--columns {role}={text}: the tables have nothing of that name")


def _without_means_of_runs(read: list[_Read], account: Account) -> list[_Read]:
    """Leave out the tables whose values are the means of runs that the same input holds."""
    with_runs = [each.source.data.runs for each in read if each.layout["run"]]
    if not 0 < len(with_runs) < len(read):
        return read
    runs = pd.concat(with_runs)
    cells = [runs[key].astype(str) for key in _RUN[:3]]
    means = runs[_RESULT].groupby(cells, dropna=False).mean().reset_index()
    kept, summaries = [], []
    for each in read:
        own = each.source.data.runs.query("status == 'ok'").astype({"dim": str})
        both = own.merge(means, on=_RUN[:3], suffixes=("", " mean"))
        if each.layout["run"] or both.empty:
            kept.append(each)
            continue
        printed = both[_RESULT].bfill(axis=1).to_numpy()[:, :1]
        computed = both[[f"{name} mean" for name in _RESULT]].to_numpy()
        slack = both[["printed_step"]].to_numpy() + 1e-8
        if len(both) < len(own) or not np.isclose(printed, computed, 1e-2, slack).any(axis=1).all():
            tables = [other.table for other in read]
            groups = ([other.table for other in read if other.layout["run"]], [each.table])
            raise Question(
                f"{each.table.where} is not just the means of the runs beside it",
                [{"table": _name_for(group, tables)} for group in groups],
            )
        summaries.append(each.table)
    if summaries:
        account.leave_out(_listed(summaries, account.name), "sums up the runs")
    return kept


def _check_one_measure(read: Sequence[_Read], options: Options) -> None:
    """Ask where the tables of one input hold different measures, such as HV and IGD."""
    groups: dict[frozenset[str], list[Table]] = {}
    for each in read:
        names = each.table.names
        texts = (
            result_name(each.table, each.layout),
            names["title"],
            names["sheet"],
            names["file"],
        )
        about = (m.about for m in map(measure_of, texts) if m.subject in ("merit", "fault"))
        groups.setdefault(next(about, frozenset()), []).append(each.table)
    if len(groups) > 1 and "table" not in options.columns.get("", {}):
        tables = [each.table for each in read]
        names = listed(" ".join(sorted(about)) or "others" for about in groups)
        raise Question(
            f"{read[0].source.account.name} has tables of {names}, and one is to be compared",
            [{"table": _name_for(group, tables)} for group in list(groups.values())[:4]],
        )


def _check_percentages(read: Sequence[_Read]) -> None:
    signs: dict[bool, str] = {}
    for each in (each for each in read if "percent" not in each.layout):
        for column in kept_rows(each.table, each.layout).among(each.layout["value"]):
            text = "\n".join(column.cells)
            if "%" in text:
                signs.setdefault(True, each.table.where)
            if re.search(r"(?m)^(?=[^%\n]*$)[^1-9\n]*[1-9]", text):
                signs.setdefault(False, each.table.where)
    if len(signs) > 1:
        raise Question(
            f"{signs[True]}: only some results have a % sign, so 5% may be 0.05 or 5 beside the rest",
            [{"percent": "hundredths"}, {"percent": "points"}],
        )


def _check_distinct(read: Sequence[_Read], inputs: Sequence[Sequence[Table]]) -> None:
    """Ask where two tables give the same run, which their names may tell apart."""
    if len(read) < 2:
        return
    runs = pd.concat(
        [each.source.data.runs[[*_RUN, "status"]] for each in read], keys=range(len(read))
    )
    runs = runs[runs["status"] == "ok"]
    groups = runs.groupby(_RUN, dropna=False, sort=False).ngroup()
    if not groups.duplicated().any():
        return
    clash = groups[groups == groups[groups.duplicated()].iloc[0]]
    first, second = (read[index] for index in clash.index.get_level_values(0)[:2])
    run = runs.loc[clash.index[0]]
    tables = next(own for own in inputs if first.table in own)
    siblings = Siblings([each.table for each in read], False, False)
    subsets, joins = [], []
    for place in NAMES:
        one, other = (each.table.names.get(place, "") for each in (first, second))
        if one == other:
            continue
        parts = [p for p in varying_parts(siblings, place) if _part(one, p) != _part(other, p)]
        shared = first.layout.roles_in(place)
        where = (
            parts[0]
            if parts and (shared or len(parts) < len(varying_parts(siblings, place)))
            else place
        )
        counted = _part(one, where).isdigit()
        for role in (
            ("run", "dim", "problem", "algorithm") if counted else ("algorithm", "problem", "run")
        ):
            own = [] if role == "dim" else list(first.layout[role])
            if not any(_differs(siblings, each) for each in own):
                own = []
            joins.append({role: "+".join([*own, where])})
        for text in (one, other):
            same = [t for t in tables if _part(t.names.get(place, ""), where) == _part(text, where)]
            subsets.append(same)
    subsets = subsets[:2] or [[first.table], [second.table]]
    only = [{"table": _name_for(own, tables)} for own in subsets if 0 < len(own) < len(tables)]
    raise Question(
        f"{second.table.where}: {run['algorithm']} on {run['problem']} is a duplicate of "
        f"{first.table.where}",
        [*joins[:2], *only, *joins[2:]],
    )


def _part(text: str, place: str) -> str:
    number = place.rpartition(" ")[2]
    return "".join(pieces_of(text)[int(number) - 1 : int(number)]) if number.isdigit() else text


def _differs(siblings: Siblings, place: str) -> bool:
    match = PLACE.fullmatch(place)
    return not (match and match[1]) or match[1] in siblings.varying
