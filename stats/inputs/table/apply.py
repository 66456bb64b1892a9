"""Reading a table by its layout. Nothing here guesses."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stats.dataset import AlgorithmInfo, Dataset, run_table
from stats.errors import Question
from stats.inputs.options import Options
from stats.inputs.source import Account, Source
from stats.inputs.table import cells
from stats.inputs.table.cells import Floats, converted, read_numbers
from stats.inputs.table.layout import KEYS, Layout, labelled
from stats.inputs.table.names import column_measure, header_labels, label_in_name
from stats.inputs.table.table import Column, Table
from stats.inputs.vocabulary import clean_name, dim_in, measure_of
from stats.limits import check_limit
from stats.words import counted

Indices = NDArray[np.intp]
_STATUS = {
    **dict.fromkeys(["ok", "success", "done", "finished", "completed", "complete", ""], "ok"),
    **dict.fromkeys(["optimal", "feasible", "converged", "solved", "timelimit", "maxiter"], "ok"),
    **dict.fromkeys(["failed", "fail", "error", "crashed"], "failed"),
    "missing": "missing",
}
# Spreadsheets write truth values in the language of the computer.
_TRUE = "true 1 1.0 1,0 yes y t wahr vrai verdadero verdadeiro vero waar"
_FALSE = "false 0 0.0 0,0 no n f falsch faux falso onwaar"
_FEASIBLE = {
    **dict.fromkeys(_TRUE.split(), 1.0),
    **dict.fromkeys(_FALSE.split(), 0.0),
    **dict.fromkeys(["", "na", "nan"], np.nan),
}
_CEC = re.compile(r"cec[ _-]?(20[0-9]{2})[/ _-]+f?0*([0-9]+)", re.IGNORECASE)
_FUNCTION = re.compile(r"(?:f|func|function)?[ _]?0*([0-9]+)", re.IGNORECASE)
_RUNS = re.compile(
    r"\b([0-9]{1,5}) (?:independent )?(?:runs|trials)\b|\bruns ?[:=] ?([0-9]{1,5})\b", re.I
)


def apply_layout(table: Table, layout: Layout, options: Options, account: Account) -> Source:
    """Return the results of a table, each with its algorithm, problem, dimension and run."""
    try:
        return _apply(table, layout, options, account)
    except cells.CellError as error:
        rows = (c.cells.index(error.cell) for c in table.columns if error.cell in c.cells)
        raise table.error(str(error), min(rows, default=None)) from error


def kept_rows(table: Table, layout: Layout, keep: Sequence[str] | None = None) -> Table:
    """Return the rows that have the labels of `keep` and that `skip` does not name."""
    skip, kept = set(layout["skip"]), np.ones(len(table.rows), dtype=bool)
    if skip:
        kept &= [f"row {number}" not in skip for number in table.rows]
        kept[-1] &= "last" not in skip
        for column in label_columns(table, layout):
            kept &= [cell not in skip for cell in column.cells]
    for column, labels in labelled(table, layout["keep"] if keep is None else keep).items():
        kept &= [cell in labels for cell in column.cells]
    return table.select(np.flatnonzero(kept).tolist())


def label_columns(table: Table, layout: Layout) -> list[Column]:
    """Return the columns in which `skip` looks for labels: the first, and those of the keys."""
    return [table.columns[0], *table.among(ref for role in KEYS for ref in layout[role])]


def row_groups(table: Table, layout: Layout, roles: Sequence[str] = KEYS) -> Indices:
    """Number the rows so that those with the same labels in these roles have the same number."""
    columns = table.among(ref for role in (*roles, "suite") for ref in layout[role])
    return groups_of([column.cells for column in columns], len(table.rows))


def groups_of(columns: Sequence[Any], size: int) -> Indices:
    groups = np.zeros(size, dtype=np.intp)
    for column in columns:
        codes = pd.factorize(np.asarray(column, dtype=object))[0]
        groups = pd.factorize(groups * (size + 1) + codes)[0]
    return groups


def result_name(table: Table, layout: Layout) -> str:
    """Return the words that say what the results are, such as `Mean HV`."""
    column = table.among(layout["value"])[0]
    own = column_measure(column) if layout.roles_in("header") else column.name
    return " ".join([own, *layout["keep"]]).strip()


def _apply(whole: Table, layout: Layout, options: Options, account: Account) -> Source:
    table = kept_rows(whole, layout)
    check_rows(table)
    columns, name = table.among(layout["value"]), result_name(table, layout)
    figures = [cells.split_figures(column.cells) for column in columns]
    if layout["run"]:  # a run has no spread, so a cell that shows one is refused
        pairs = zip(columns, figures, strict=True)
        figures = [(column.cells, (), ()) if own[1] else (own[0], (), ()) for column, own in pairs]
    means, spreads = [own[0] for own in figures], _spreads(whole, table, layout, figures)
    violations = [column.cells for column in table.among(layout["violation"])]
    usual = "," if table.grid.delimiter == ";" else "."
    mark = cells.decimal_mark([*means, *spreads, *violations], usual)
    if mark != usual == "," and all(re.search(r"\.[0-9]{3}$", cell) for cell in means[0]):
        account.note(
            f"the point in {means[0][0]!r}, and in every value, was read as a decimal point"
        )
    percent = 0.01 if layout["percent"] == ("hundredths",) else 1.0

    def read(texts: Sequence[Sequence[str]]) -> Floats:
        pairs = zip(texts, columns, strict=True)
        return np.array([read_numbers(own, mark, c.name or c.ref, percent) for own, c in pairs])

    values = read(means)
    rows, places, labels = _positions(table, layout, values)
    check_limit("runs", len(rows), table.where)
    runs: dict[str, Any] = _tidy_labels(table, layout, labels, rows, options)
    if layout.roles_in("header"):
        runs[_kind(name, options, in_column=False)] = values[places, rows]
    else:
        for column, own in zip(columns, values, strict=True):
            runs[_kind(f"{column.name} {name}" if layout["keep"] else column.name, options)] = own[
                rows
            ]
    runs |= _details(table, layout, rows, mark)
    _mark_missing(table, runs, rows, account)
    if not layout["run"]:
        steps = np.array([[cells.last_digit(cell, mark) for cell in own] for own in means])
        runs["printed_step"] = steps[places, rows]
        text = " ".join([table.names["title"], table.names["caption"], table.remarks])
        said = {int(a or b) for a, b in _RUNS.findall(text)}
        count = options.runs or (said.pop() if len(said) == 1 else np.nan)
        runs.setdefault("printed_runs", count)
        statistic = measure_of(name).statistic
        if table.grid.typeset or spreads or statistic in ("mean", "median"):
            runs["printed"] = runs["status"] == "ok"
            if statistic == "median" or (not statistic and _says_medians(text)):
                account.caveats.append("A table gives no means, so its medians were compared.")
        if spreads and not _names_another_spread(text, account):
            runs["printed_std"] = read(spreads)[places, rows]
            if (runs["printed_std"] < 0).any():
                raise table.error("a standard deviation is negative")
    across = "algorithm" in layout.roles_in("header")
    order = dict.fromkeys(runs["algorithm"]) if across else {}
    groups = [converted(clean_name, column.cells) for column in table.among(layout["group"])]
    return Source(
        table.where,
        "wide" if layout.roles_in("header") else "long",
        Dataset(run_table(runs), tuple(map(AlgorithmInfo, order)), ()),
        np.asarray(table.rows)[rows],
        frozenset(zip(runs["problem"], np.array(groups[0])[rows].tolist(), strict=True))
        if groups
        else frozenset(),
        {("higher",): True, ("lower",): False}.get(layout["better"]),
        account,
    )


def check_rows(table: Table) -> None:
    """Refuse a table without rows, and rows that do not fit the header."""
    if not table.rows:
        raise table.error("every row is a summary, or is left out by --columns")
    if unfit := [number for number in table.rows if number in table.widths]:
        cause = f"{counted(table.widths[unfit[0]], 'cell')}, which does not fit the header"
        choices = (
            [{"skip": "+".join(f"row {number}" for number in unfit)}] if len(unfit) < 9 else []
        )
        raise Question(f"{table.at(table.rows.index(unfit[0]))}: {cause}", choices)


def _spreads(
    whole: Table, table: Table, layout: Layout, figures: Sequence[Sequence[Sequence[str]]]
) -> list[Sequence[str]]:
    """Return the standard deviations of each column of results, or an empty list."""
    if layout["run"]:
        return []
    if columns := table.among(layout["std"]):
        if len(columns) != len(figures):
            raise table.error("--columns must give as many columns to std as to value")
        return [[cells.split_figure(cell)[0] for cell in column.cells] for column in columns]
    if own := labelled(whole, layout["std"]):
        (column,) = own
        others = [label for label in layout["keep"] if label not in column.distinct]
        below = kept_rows(whole, layout, [*others, *layout["std"]])
        keys = [ref for role in KEYS for ref in layout[role]]
        if [c.cells for c in below.among(keys)] != [c.cells for c in table.among(keys)]:
            return []
        texts = (column.cells for column in below.among(layout["value"]))
        return [[cells.split_figure(cell.strip("()"))[0] for cell in own] for own in texts]
    brackets = cells.roughly([cell for own in figures for cell in own[2] if cell])
    most = len(figures) if "algorithm" in layout.roles_in("header") else len(table.rows)
    ranks = ((brackets >= 1) & (brackets <= most) & (2 * brackets % 1 == 0)).all()
    spreads = [own[1] or (() if ranks else own[2]) for own in figures]
    return [own or [""] * len(table.rows) for own in spreads] if any(spreads) else []


def _positions(
    table: Table, layout: Layout, values: Floats
) -> tuple[Indices, Indices, dict[str, list[Any]]]:
    """Return the row and the column of each result, and the parts of its labels by role."""
    columns, height = table.among(layout["value"]), len(table.rows)
    if not layout.roles_in("header"):
        columns, values = columns[:1], np.fmax.reduce(values)[None]
    groups = row_groups(table, layout, KEYS[:4])
    steps = [column.numbers for column in table.among(layout["progress"])]
    counts = pd.Series(groups).groupby(groups).cumcount().to_numpy() + 1
    if steps and layout.roles_in("rows"):  # a new series starts where the steps start again
        restarts = ~(pd.Series(steps[0]).groupby(groups).diff() > 0)
        counts = restarts.groupby(groups).cumsum().to_numpy()
    by_row: dict[tuple[str, str], Any] = {}
    by_column: dict[tuple[str, str], Any] = {}
    for role in KEYS[:4]:
        for order, place in enumerate(layout[role]):
            if place.startswith("header"):
                by_column[role, place] = header_labels(columns, layout, role, place)
            elif place == "rows":
                prefix = {"algorithm": "A", "problem": "F"}.get(role, "")
                by_row[role, place] = [f"{prefix}{count}" for count in counts]
            elif column := table.by_ref.get(place):
                tag = f"{column.name}=" if order and column.is_numeric and role != "run" else ""
                by_row[role, place] = converted(lambda cell: cell and tag + cell, column.cells)  # noqa: B023
            else:
                label = place if place.isdigit() else label_in_name(table, layout, role, place)
                if not label:
                    raise table.error(f"the {place} gives no {role}; check --columns")
                by_column[role, place] = [label] * len(columns)
    places, rows = np.divmod(np.arange(values.size), height)
    if layout["progress"]:
        series = groups_of(list(by_column.values()), len(columns))[places] * height
        series += groups_of([groups, *by_row.values()], height)[rows]
        step = steps[0][rows] if steps else rows
        if "progress" in layout.roles_in("header"):
            names = header_labels(columns, layout, "progress", layout["progress"][0])
            numbers = cells.roughly([re.sub(r"^[^0-9]+", "", name) for name in names])
            step = places if np.isnan(numbers).any() else numbers[places]
        ranked = np.lexsort((step, ~np.isnan(values.ravel()), series))
        last = np.sort(ranked[np.append(np.diff(series[ranked]) != 0, True)])
        rows, places = rows[last], places[last]
    labels: dict[str, list[Any]] = {role: [] for role in KEYS[:4]}
    for role, parts in labels.items():
        for place in layout[role]:
            source, index = (by_row, rows) if (role, place) in by_row else (by_column, places)
            parts.append(np.array(converted(clean_name, source[role, place]), object)[index])
    # A row with neither a result nor a label is padding.
    unlabelled = np.any([part == "" for parts in labels.values() for part in parts], axis=0)
    real = ~(unlabelled & np.isnan(values[places, rows]))
    return rows[real], places[real], {r: [p[real] for p in parts] for r, parts in labels.items()}


def _tidy_labels(
    table: Table, layout: Layout, labels: Mapping[str, list[Any]], rows: Indices, options: Options
) -> dict[str, Any]:
    """Join the parts of each label, and spell it as a study does so that the two line up."""
    joined: dict[str, Any] = {}
    for role, parts in labels.items():
        if role == "run":
            parts = [converted(_run_name, part) for part in parts]
        own = [" ".join(dict.fromkeys(filter(None, each))) for each in zip(*parts, strict=True)]
        if len(parts) > 1 and role == "run":
            own = [
                " ".join(each) if len(set(each)) > 1 else each[0]
                for each in zip(*parts, strict=True)
            ]
        if "" in own and role != "dim":
            row = int(rows[own.index("")])
            skip = "+".join(
                [
                    *layout["skip"],
                    *(
                        f"row {table.rows[r]}"
                        for r in sorted(
                            {int(r) for r, name in zip(rows, own, strict=True) if not name}
                        )
                    ),
                ]
            )
            raise Question(f"{table.at(row)}: the {role} is empty", [{"skip": skip}])
        joined[role] = own or [""] * len(rows)
    for column in table.among(layout["suite"]):
        pairs = zip(np.array(column.cells, object)[rows], joined["problem"], strict=True)
        joined["problem"] = [name if "/" in name else f"{suite}/{name}" for suite, name in pairs]
    joined["problem"] = converted(lambda name: _id(name, options.cec_suite), joined["problem"])
    joined["dim"] = np.array(converted(_dimension, joined["dim"]))
    check_limit("algorithms", len(set(joined["algorithm"])), table.where)
    return joined


def _run_name(cell: str) -> str:
    return re.sub(r"^0*([0-9]+)([.,]0+)?$", r"\1", cell)


def _id(name: str, cec_suite: str | None) -> str:
    if match := _CEC.fullmatch(name):
        return f"cec{match[1]}/f{match[2]}"
    if cec_suite and (match := _FUNCTION.fullmatch(name)):
        return f"{cec_suite}/f{match[1]}"
    return name


def _dimension(cell: str) -> float:
    if cells.is_blank(cell):
        return np.nan
    whole = re.fullmatch(r"([1-9][0-9]{0,11})([.,]0{1,2})?", cell)
    if not (dim := int(whole[1]) if whole else dim_in(cell)):
        raise cells.CellError(cell, "is no dimension, which must be a positive whole number")
    return dim


def _kind(name: str, options: Options, in_column: bool = True) -> str:
    """Return the column of a dataset for results of this name: error, best or a bare value."""
    measure = measure_of(name)
    if measure.subject == "error" and not measure.unknown:
        return "error"
    best = measure.statistic == "best" and measure.subject in ("", "objective") and in_column
    return "best" if best or "objective" in measure.about else options.bare_measure


def _details(table: Table, layout: Layout, rows: Indices, mark: str) -> dict[str, Any]:
    """Return what is known of each run besides its result."""
    found: dict[str, Any] = {}
    for role in ("runs", "violation", "evaluations", "budget", "last_improvement", "seconds"):
        for column in table.among(layout[role]):
            own = read_numbers(column.cells, mark, column.name)[rows]
            found["printed_runs" if role == "runs" else role] = own
    for role, meanings in (("status", _STATUS), ("feasible", _FEASIBLE)):
        found[role] = np.full(len(rows), meanings[""], dtype=object)
        for column in table.among(layout[role]):
            if odd := [cell for cell in column.distinct if cell.casefold() not in meanings]:
                raise Question(
                    f"{table.at(column.cells.index(odd[0]))}: {role} is {odd[0][:40]!r}, which is "
                    "not a word that is known",
                    [{role: "none"}],
                )
            found[role] = np.array([meanings[c.casefold()] for c in column.cells], object)[rows]
    violation, stated = found.get("violation", np.full(len(rows), np.nan)), found["feasible"]
    feasible = np.where(pd.isna(stated), ~(violation > 0), stated == 1) | (found["status"] != "ok")
    violation = np.where(feasible & np.isnan(violation), 0.0, violation)
    return found | {"feasible": feasible, "violation": violation}


def _mark_missing(table: Table, runs: dict[str, Any], rows: Indices, account: Account) -> None:
    """Count a feasible run without a result as missing, and clear the results of failed runs."""
    results = [runs[kind] for kind in ("error", "best", "value") if kind in runs]
    empty = (runs["status"] == "ok") & runs["feasible"] & np.isnan(results).all(axis=0)
    if empty.all():
        raise table.error("there is no value in this row or in any other", 0)
    if empty.any():
        account.notes.append(
            f"{table.at(int(rows[empty].min()))}: a value is empty or NaN, and counts as a missing "
            f"run ({empty.sum()} in all)"
        )
    runs["status"][empty] = "missing"
    for own in results:
        own[runs["status"] != "ok"] = np.nan


def _says_medians(text: str) -> bool:
    return bool(re.search(r"(?i)\bmedians?\b", text)) and not re.search(r"(?i)mean|average", text)


def _names_another_spread(text: str, account: Account) -> bool:
    other = re.search(r"(?i)\b(iqr|interquartile|standard errors?|sem|confidence|variance)\b", text)
    if other and not re.search(r"(?i)\b(std|sd|deviations?)\b", text):
        account.leave_out("the spread", f"is no standard deviation ({other[0]})")
        return True
    return False
