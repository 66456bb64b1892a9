"""Choosing among the tables of an input, and naming them for `table=` and `in=`."""

import re
from collections.abc import Collection, Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import groupby
from typing import Any, NamedTuple

from optcore.wording import listed
from stats.errors import InputError, Question
from stats.inputs.options import ReadOptions
from stats.inputs.table.layout import names_in
from stats.inputs.table.names import part_of, pieces_of
from stats.inputs.table.table import Column, Table, grouped
from stats.inputs.vocabulary import is_measure, measure_of, role_of, words
from stats.joining.source import Account

#: Words in the name of a table of something other than results, and of one that holds them.
_ASIDES = re.compile(
    "stds?|sd|stdev|variance|worst|ranks?|rankings?|times?|runtimes?|wilcoxon|friedman|nemenyi"
    "|posthoc|pvalues?|pairwise|wtl|solutions?|positions?|parameters|params|config|settings"
    "|wins?|complexity|iqr|fun|var|diversity|fes|nfe|evals|evaluations"
)
_SECONDARY = re.compile("convergence|curves?|history|median")
_RESULTS = {"mean", "average", "avg", "error", "errors", "fitness"}
_ASIDE = "is named for something other than results"


class Found(NamedTuple):
    """The tables of one input, and the errors of its files that could not be read."""

    name: str
    tables: Sequence[Table]
    unread: Sequence[InputError] = ()


def choose(
    found: Found, account: Account, options: ReadOptions, matched: set[tuple[str, str]]
) -> list[Table]:
    """Return the tables that were asked for, or else all but those known to hold no results."""
    stated, tables = options.columns.get("", {}), list(found.tables)
    chosen = called(tables, stated.get("table", ""))
    if chosen:
        matched |= {("table", piece) for piece in stated["table"].split("+")}
    # A MATLAB variable, or a file of jMetal, is named for the value that it holds.
    bare = [table for table in chosen or tables if not table.has_header]
    if named := [t for t in bare if stated.get("value") in (t.names["sheet"], t.names["file"])]:
        matched |= {("value", piece) for piece in stated["value"].split("+")}
    if chosen := named or chosen:
        leave_out(set(tables) - set(chosen), account)
        return chosen
    if not tables:
        cause = f"{found.name}: found no table of numbers, study, log or CEC result file"
        raise next(iter(found.unread), InputError(cause))
    visible = [table for table in tables if not table.grid.hidden]
    results = [table for table in visible if not _is_named(table, _ASIDES)]
    chosen = [table for table in results if not _is_named(table, _SECONDARY)] or results
    if found.unread or not chosen:
        cause = str(next(iter(found.unread), f"{tables[0].where} is hidden, or {_ASIDE}"))
        raise Question(cause, only(by_kind(chosen or tables), tables))
    leave_out([table for table in tables if table.grid.hidden], account, "is hidden")
    leave_out(set(visible) - set(chosen), account, _ASIDE)
    return chosen


def is_wanted(found: Found, kind: str, account: Account, options: ReadOptions) -> bool:
    """Whether to read the tables that lie beside files of another `kind`. Ask, if in doubt."""
    stated = options.columns.get("", {}).get("table", "")
    if called(found.tables, stated):
        return True
    unknown = [t for t in found.tables if not (_is_named(t, _ASIDES) or _is_named(t, _SECONDARY))]
    if not stated and (unknown or found.unread):
        cause = f"{unknown[0].where} is not {kind}" if unknown else str(found.unread[0])
        raise Question(cause, [{"table": "none"}, *only(by_kind(unknown), found.tables)])
    leave_out(found.tables, account, f"is not {kind}")
    return False


def leave_out(tables: Collection[Table], account: Account, because: str = "") -> None:
    """Name these tables in the reading as unused, with a note if there is a reason to give."""
    if tables:
        names = sorted(table.where.removeprefix(account.name).strip(",/ ") for table in tables)
        account.leave_out(listed(names, 4), because)


def _is_named(table: Table, form: re.Pattern[str]) -> bool:
    """Whether a short name of a table has such a word, and no word for results."""
    inside = "/" in table.path
    for place in ("title", "sheet", "file", "folder") if inside else ("title", "sheet", "file"):
        text = re.sub(r"[Ff]un_?[0-9]|(?i:[ _-](by|per)[ _-][a-z]+)", "", table.names[place])
        own = words(re.sub(r"(?i)\bp\W?val", "pval", text.replace("standard deviation", "std")))
        short = len(words(part_of(text, "algorithm"))) < 5 and _RESULTS.isdisjoint(own)
        if short and any(form.fullmatch(word.rstrip("0123456789")) for word in own):
            return True
    return False


def by_kind(tables: Sequence[Table]) -> list[list[Table]]:
    """Return the groups of tables that are laid out alike, the largest first."""

    def kind(column: Column) -> Any:
        if is_measure(column.name):
            return measure_of(column.name)
        return role_of(column.name), column.is_numeric, not column.name

    shapes = {t: (len(t.columns) > 1, *(k for k, _ in groupby(t.columns, kind))) for t in tables}
    return sorted(grouped(tables, shapes.get).values(), key=lambda g: -sum(len(t.rows) for t in g))


def called(tables: Sequence[Table], text: str) -> list[Table]:
    """Return the tables that `A+B` names. A name may hold a plus, and * stands for anything."""
    aliases = {table: table.aliases for table in tables} if text else {}
    every = set().union(*aliases.values())
    found = names_in(
        text.casefold(), lambda n: [n] if n in every or n.count("*") > n.count("+") else []
    )
    names = {places[0] for _, places in found}
    patterns = [name.replace("[", "[[]") for name in names if "*" in name]
    return [
        table
        for table, own in aliases.items()
        if own & names or any(fnmatchcase(name, pattern) for name in own for pattern in patterns)
    ]


def name_for(group: Sequence[Table], among: Sequence[Table]) -> str:
    """Return a short text that names these tables among the others."""
    first = group[0]
    shared = set.intersection(*(set(pieces_of(table.names["file"])) for table in group))
    names = [first.grid.sheet, first.path, first.names["file"], first.names["folder"]]
    names += [first.number, f"{first.number.partition('.')[0]}.*", f"*.{first.path.split('.')[-1]}"]
    names += [*(f"*{piece}*" for piece in sorted(shared)), "+".join(t.number for t in group[:9])]
    names.append("+".join(dict.fromkeys(table.path for table in group)))
    fitting = (name for name in names if "=" not in name and called(among, name) == list(group))
    return next(fitting, "+".join(f"{table.path}#{table.number}" for table in group))


def only(groups: Sequence[Sequence[Table]], among: Sequence[Table]) -> list[dict[str, str]]:
    """Return the statements that each choose one group of tables."""
    return [{"table": name_for(group, among)} for group in groups[:5] if group]


def each_table(tables: Sequence[Table]) -> Iterator[dict[str, str]]:
    """Yield the statements that choose the tables of one kind, and then each table alone."""
    groups = dict.fromkeys([*map(tuple, by_kind(tables)), *zip(tables)])
    yield from ({"table": name_for(own, tables)} for own in groups if len(own) < len(tables))
