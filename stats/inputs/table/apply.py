"""Reading a table by its layout. Nothing here guesses."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optcore.wording import counted
from stats.dataset import AlgorithmInfo, Dataset, run_table
from stats.inputs.options import ReadOptions
from stats.inputs.table import cells
from stats.inputs.table.cells import Floats, converted, read_numbers
from stats.inputs.table.layout import CELL, COUNTS, KEYS, Layout, labelled
from stats.inputs.table.names import labels_in
from stats.inputs.table.table import Indices, Table, groups_of
from stats.inputs.vocabulary import clean_name, dim_in, is_objective, measure_of
from stats.joining.source import Account, RunSource
from stats.limits import check_limit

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
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}\.[0-9]{3}")
_CEC = re.compile(r"cec[ _-]?(20[0-9]{2})[/ _-]+f?0*([0-9]+)", re.IGNORECASE)
FUNCTION = re.compile(r"(?:f|func|function)?[ _]?0*([0-9]+)", re.IGNORECASE)
_RUNS = re.compile(
    r"\b([0-9]{1,5}) (?:independent )?(?:runs|trials)\b|\bruns ?[:=] ?([0-9]{1,5})\b", re.I
)


def check_rows(table: Table) -> None:
    """Refuse a table without rows, and rows that do not fit the header."""
    if not table.rows:
        raise table.error("every row is a summary, or is left out by --columns")
    if unfit := [number for number in table.rows if number in table.widths]:
        cause = f"{counted(table.widths[unfit[0]], 'cell')}, which does not fit the header"
        skip = {"skip": "+".join(f"row {number}" for number in unfit[:9])}
        raise table.question(cause, [skip], table.rows.index(unfit[0]))


def apply_layout(whole: Table, layout: Layout, options: ReadOptions, account: Account) -> RunSource:
    """Return the results of a table, each with its algorithm, problem, dimension and run."""
    table, across = layout.rows(whole), layout.roles_in("header")
    columns, name = table.among(layout["value"]), layout.result_name(table)
    figures = [cells.split_figures(column.cells) for column in columns]
    cells.check_minus_signs([] if table.grid.typeset else [column.cells for column in columns])
    means = [own[0] for own in figures]
    if layout["run"]:  # a run has no spread, so a cell that shows one is refused
        means = [c.cells if own[1] else own[0] for c, own in zip(columns, figures, strict=True)]
    spreads = [] if layout["run"] else _spreads(whole, table, layout, figures)
    violations = [column.cells for column in table.among(layout["violation"])]
    usual = "," if table.grid.delimiter == ";" else "."
    mark = cells.decimal_mark([*means, *spreads, *violations], usual)
    if layout["point"]:
        mark = "." if "decimal" in layout["point"] else ","
    elif mark != usual == "," and all(_may_be_thousands(own) for own in means):
        cause = "the point in every value may be a decimal point, or separate thousands"
        raise table.question(cause, [{"point": "decimal"}, {"point": "thousands"}])
    percent = 0.01 if "hundredths" in layout["percent"] else 1.0

    def read(texts: Sequence[Sequence[str]]) -> Floats:
        pairs = zip(texts, columns, strict=True)
        return np.array([read_numbers(own, mark, c.name or c.ref, percent) for own, c in pairs])

    values = read(means)
    rows, places, labels = _positions(
        table, layout, values if across else np.fmax.reduce(values)[None]
    )
    check_limit("runs", len(rows), table.where)
    runs = _spelt(table, layout, labels, rows, options) | _details(table, layout, rows, mark)
    results = {name: values[places, rows]}
    if len(columns) > 1 and not across:  # an error beside its objective
        results = {column.name: own[rows] for column, own in zip(columns, values, strict=True)}
    for text, own in results.items():
        is_best = len(results) > 1 or (is_objective(text) and not across)
        kind = "best" if is_best else options.bare_measure
        runs["error" if measure_of(text).subject == "error" else kind] = own
    _settle_failures(table, layout, runs, rows)
    _mark_missing(table, runs, rows, account)
    if not layout["run"]:
        steps = np.array([[cells.last_digit(cell, mark, percent) for cell in own] for own in means])
        runs["printed_step"] = steps[places, rows]
        runs["printed_std"] = read(spreads)[places, rows] if spreads else np.nan
        statistic = measure_of(name).statistic or ("mean" if spreads else "")
        _mark_printed(table, runs, statistic, options, account)
    in_header = runs["algorithm"] if "algorithm" in across else ()
    order = tuple(map(AlgorithmInfo, dict.fromkeys(in_header)))
    groups: set[tuple[str, str]] = set()
    for column in table.among(layout["group"]):
        groups = set(zip(runs["problem"], _names(column.cells)[rows], strict=True))
    sense = "higher" in layout["better"] if layout["better"] else None
    data, numbers = Dataset(run_table(runs), order, ()), np.asarray(table.rows)[rows]
    return RunSource(
        table.where, "wide" if across else "long", data, numbers, frozenset(groups), sense, account
    )


def _may_be_thousands(texts: Sequence[str]) -> bool:
    return all(_THOUSANDS.fullmatch(text) or cells.is_blank(text) for text in texts)


def _spreads(
    whole: Table, table: Table, layout: Layout, figures: Sequence[Sequence[Sequence[str]]]
) -> list[Sequence[str]]:
    """Return the standard deviations of each column of results, or an empty list."""
    columns = table.among(layout["std"])
    if columns and len(columns) != len(figures):
        raise table.error("--columns must give as many columns to std as to value")
    for column in labelled(whole, () if columns else layout["std"]):
        others = [label for label in layout["keep"] if label not in column.distinct]
        below = layout.rows(whole, [*others, *layout["std"]])
        keys = [place for role in KEYS for place in layout[role]]
        if [c.cells for c in below.among(keys)] == [c.cells for c in table.among(keys)]:
            columns = below.among(layout["value"])
    if columns:
        return [[cells.split_figure(cell.strip("()±"))[0] for cell in c.cells] for c in columns]
    brackets = cells.roughly([cell for own in figures for cell in own[2] if cell])
    most = len(figures) if "algorithm" in layout.roles_in("header") else len(table.rows)
    ranks = ((brackets >= 1) & (brackets <= most) & (2 * brackets % 1 == 0)).all()
    spreads = [own[1] or (() if ranks else own[2]) for own in figures]
    return [own or [""] * len(table.rows) for own in spreads] if any(spreads) else []


def _names(labels: Sequence[str]) -> np.ndarray:
    return np.array(converted(clean_name, labels), dtype=object)


def _positions(
    table: Table, layout: Layout, values: Floats
) -> tuple[Indices, Indices, dict[str, list[np.ndarray]]]:
    """Return the row and the column of each result, and the parts of its labels by role."""
    groups = layout.groups(table, KEYS[:4])
    steps = [column.numbers for column in table.among(layout["progress"])]
    # The order of the rows counts each row, or each series of steps that starts again.
    starts = pd.Series(steps[0] if steps else np.zeros(len(groups))).groupby(groups).diff()
    counts = (~(starts > 0)).groupby(groups).cumsum().tolist()
    places, rows = np.divmod(np.arange(values.size), len(groups))
    labels: dict[str, list[tuple[np.ndarray, Indices]]] = {role: [] for role in KEYS[:4]}
    for role, parts in labels.items():
        for place in layout[role]:
            if place == "rows":
                prefix = {"algorithm": "A", "problem": "F"}.get(role, "")
                parts.append((_names([f"{prefix}{count}" for count in counts]), rows))
            elif column := table.by_ref.get(place):
                tag = f"{column.name}=" if parts and column.is_numeric and role != "run" else ""
                parts.append((_names([cell and tag + cell for cell in column.cells]), rows))
            else:
                parts.append((_names(labels_in(table, layout, role, place)), places))
    every, filled = [part for parts in labels.values() for part in parts], ~np.isnan(values.ravel())
    # A cell with neither a result nor all its labels is padding.
    kept = np.flatnonzero(filled | np.all([(own != "")[index] for own, index in every], axis=0))
    if layout["progress"]:
        series = groups_of([groups[rows], *(groups_of([own])[index] for own, index in every)])[kept]
        step = steps[0][rows] if steps else rows
        if "progress" in layout.roles_in("header"):
            names = labels_in(table, layout, "progress", layout["progress"][0])
            numbers = cells.roughly([re.sub(r"^[^0-9]+", "", name) for name in names])
            step = places if np.isnan(numbers).any() else numbers[places]
        ranked = np.lexsort((step[kept], filled[kept], series))
        kept = np.sort(kept[ranked[np.append(np.diff(series[ranked]) != 0, True)]])
    found = {role: [own[index[kept]] for own, index in parts] for role, parts in labels.items()}
    return rows[kept], places[kept], found


def _spelt(
    table: Table, layout: Layout, labels: dict[str, list[Any]], rows: Indices, options: ReadOptions
) -> dict[str, Any]:
    """Join the parts of each label, and spell it as a study does so that the two line up."""
    labels["run"] = [converted(_run_name, part) for part in labels["run"]]
    joined: dict[str, Any] = {}
    for role, parts in labels.items():
        own = list(parts[0]) if len(parts) == 1 else list(map(_joined, zip(*parts, strict=True)))
        if role != "dim" and "" in own:
            empty = sorted({row for row, name in zip(rows.tolist(), own, strict=True) if not name})
            skip = {"skip": "+".join(f"row {table.rows[row]}" for row in empty[:99])}
            alike = layout.groups(table, CELL)  # an algorithm without chance may have no seed
            alone = role == "run" and (np.bincount(alike)[alike[empty]] == 1).all()
            choices = [{"run": "rows"}, skip] if alone else [skip]
            raise table.question(f"the {role} is empty", choices, empty[0])
        joined[role] = own or [""] * len(rows)
    for column in table.among(layout["suite"]):
        pairs = zip(_names(column.cells)[rows], joined["problem"], strict=True)
        joined["problem"] = [name if "/" in name else f"{suite}/{name}" for suite, name in pairs]
    joined["problem"] = converted(lambda name: _id(name, options.cec_suite), joined["problem"])
    check_limit("algorithms", len(set(joined["algorithm"])), table.where)
    return joined | {"dim": np.array(converted(_dimension, joined["dim"]))}


def _joined(parts: Sequence[str]) -> str:
    return parts[0] if len(set(parts)) == 1 else " ".join(filter(None, parts))


def _run_name(cell: str) -> str:
    return re.sub(r"^0*([0-9]+)([.,]0+)?$", r"\1", cell)


def _id(name: str, cec_suite: str | None) -> str:
    if match := _CEC.fullmatch(name):
        return f"cec{match[1]}/f{match[2]}"
    if cec_suite and (match := FUNCTION.fullmatch(name)):
        return f"{cec_suite}/f{match[1]}"
    return name


def _dimension(cell: str) -> float:
    if cells.is_blank(cell):
        return np.nan
    whole = re.fullmatch(r"([1-9][0-9]{0,11})([.,]0{1,2})?", cell)
    if not (dim := int(whole[1]) if whole else dim_in(cell)):
        raise cells.CellError(cell, "is no dimension, which must be a positive whole number")
    return dim


def _details(table: Table, layout: Layout, rows: Indices, mark: str) -> dict[str, Any]:
    """Return what is known of each run besides its result."""
    found: dict[str, Any] = {}
    for role in COUNTS:
        for column in table.among(layout[role]):
            own = read_numbers(column.cells, mark, column.name)[rows]
            found["printed_runs" if role == "runs" else role] = own
    for role, meanings in (("status", _STATUS), ("feasible", _FEASIBLE)):
        found[role] = np.full(len(rows), meanings[""], dtype=object)
        for column in table.among(layout[role]):
            for cell in column.distinct:
                if cell.casefold() not in meanings:
                    cause = f"{role} is {cell[:40]!r}, which is not a known word"
                    raise table.question(cause, [{role: "none"}], column.cells.index(cell))
            found[role] = np.array([meanings[c.casefold()] for c in column.cells], object)[rows]
    violation, stated = found.get("violation", np.full(len(rows), np.nan)), found["feasible"]
    feasible = np.where(pd.isna(stated), ~(violation > 0), stated == 1) | (found["status"] != "ok")
    violation = np.where(feasible & np.isnan(violation), 0.0, violation)
    return found | {"feasible": feasible, "violation": violation}


def _settle_failures(table: Table, layout: Layout, runs: dict[str, Any], rows: Indices) -> None:
    """Count the failed runs that have a result if told to, and beside `success` ask about them."""
    results = [runs[kind] for kind in ("error", "best", "value") if kind in runs]
    doubtful = (runs["status"] == "failed") & np.isfinite(results).any(axis=0)
    words = {
        cell.casefold() for column in table.among(layout["status"]) for cell in column.distinct
    }
    if "counted" in layout["failed"]:
        runs["status"][doubtful] = "ok"
    elif not layout["failed"] and doubtful.any() and words & {"success", "solved", "converged"}:
        cause = "a failed run has a result, so it may only have missed a target"
        choices = [{"failed": "counted"}, {"failed": "void"}]
        raise table.question(cause, choices, int(rows[doubtful].min()))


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


def _mark_printed(
    table: Table, runs: dict[str, Any], statistic: str, options: ReadOptions, account: Account
) -> None:
    """Mark the means that a paper printed, with what its words say of them."""
    text = " ".join([table.names["title"], table.names["caption"], table.remarks]).casefold()
    said = {int(a or b) for a, b in _RUNS.findall(text)}
    runs.setdefault("printed_runs", options.runs or (said.pop() if len(said) == 1 else np.nan))
    if table.grid.typeset or statistic in ("mean", "median"):
        runs["printed"] = runs["status"] == "ok"
        if statistic == "median" or ("median" in text and not re.search("mean|average", text)):
            account.caveats.append("A table gives no means, so its medians were compared.")
    other = re.search(r"\b(iqr|interquartile|standard errors?|sem|confidence|variance)\b", text)
    if other and not re.search(r"\b(std|sd|deviations?)\b", text):
        account.leave_out("the spread", f"is no standard deviation ({other[0]})")
        runs["printed_std"] = np.nan
    if np.any(runs["printed_std"] < 0):
        raise table.error("a standard deviation is negative")
