"""Result files of the CEC competitions: errors at each checkpoint, a column for each run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from optcore.checkpoints import USUAL_SHARES
from optcore.suites import SUITES
from optcore.suites.suite import Suite
from optcore.wording import counted, listed
from stats.dataset import Dataset, ProblemInfo, Traces, run_table
from stats.errors import InputError, Question
from stats.inputs.formats import read_grids
from stats.inputs.infer.split import split_tables
from stats.inputs.options import CEC_SUITES, ReadOptions
from stats.inputs.readers.cec_names import ResultFile, has_result_name, identify
from stats.inputs.table.cells import CellError, Floats, decimal_mark, read_numbers
from stats.inputs.table.table import Table, grouped
from stats.inputs.vocabulary import is_measure, role_of
from stats.joining.builtin import described
from stats.joining.source import Account, RunSource

#: The competitions that have result files, but whose problems are not built in under their name.
_SUITES = {
    **SUITES,
    "cec2021": replace(
        SUITES["cec2020"],
        name="cec2021",
        title="CEC 2021",
        members=[replace(member, optimum=None) for member in SUITES["cec2020"].members],
        dims=(10, 20),
        budget=SUITES["cec2022"].budget,
        result_rows=(),  # its files are known by their names
    ),
    "cec2024": replace(
        SUITES["cec2017"], name="cec2024", title="CEC 2024", result_rows=(1000, 1001)
    ),
}
#: The suites by the rows of their files, with those first for which that is the usual number.
_BY_ROWS = {
    rows: sorted(
        (name for name, suite in _SUITES.items() if rows in suite.result_rows),
        key=lambda name: _SUITES[name].result_rows.index(rows),
    )
    for suite in _SUITES.values()
    for rows in suite.result_rows
}
#: In CEC 2021, whether a problem has a bias, a shift and a rotation.
_TRANSFORMATIONS = re.compile(r"(.+?)[_ -]?\(([01]{3})\)")
_Entries = Sequence[Sequence[ResultFile]]  # the files of each algorithm
_MILESTONES = [round(100 * share) for share in USUAL_SHARES]
_MILESTONE_HEADER = ["funcid", "dim", "milestone", "error"]


@dataclass(frozen=True)
class _Matrix:
    """A file's errors, and what it says of the evaluations: at its checkpoints, and in each run."""

    errors: Floats
    checkpoints: Floats | None = None
    used: Floats | None = None
    named: bool = False  # whether a header says that they are errors

    @property
    def rows(self) -> int:
        return len(self.errors) + (self.used is not None)


def result_files(paths: Sequence[Path], options: ReadOptions) -> list[Path]:
    """Return the files that are named as the competitions ask, if they are laid out so too."""
    named = [path for path in paths if has_result_name(path)]
    if any({"run", "progress"} & own.keys() for own in options.columns.values()):
        return []
    return named if any(_has_checkpoints(path, options) for path in named[:3]) else []


def _has_checkpoints(path: Path, options: ReadOptions) -> bool:
    """Whether a file is cec2017real's, or is a matrix with as many checkpoints as a suite has."""
    for table in _tables(path, options)[:1]:
        names = [column.name.lower() for column in table.columns]
        if names == _MILESTONE_HEADER:
            return True
        roles = {role_of(name) or ("value" if is_measure(name) else "") for name in names[1:]}
        if roles - {"", "run"} or role_of(names[0]) in ("problem", "algorithm"):
            return False
        sizes = len(table.rows), len(names)
        return any(size - extra in _BY_ROWS for size in sizes for extra in (0, 1))
    return False


def read_results(paths: Sequence[Path], options: ReadOptions, account: Account) -> list[RunSource]:
    """Read result files, a source each."""
    matrices = {path: _read_matrix(path, options, account) for path in paths}
    by_suite = grouped(paths, lambda path: _suite(path, matrices[path], options.cec_suite))
    sources: list[RunSource] = []
    subtracted: set[str] = set()
    for name, own in by_suite.items():
        suite = _SUITES[name]
        files = identify(own, suite, options.cec_order, account)
        entries = list(grouped(files, lambda file: file.algorithm).values())
        _check_numbering(entries, suite)
        for file in _holding_objectives(entries, suite, matrices, options.values):
            errors = matrices[file.path].errors - (suite.optimum(file.function) or 0.0)
            matrices[file.path] = replace(matrices[file.path], errors=errors)
            subtracted.add(file.algorithm)
        sources += [_source(file, suite, matrices[file.path], account) for file in files]
        if options.cec_suite is None and name != "cec2021":
            caveat = f"Result files do not name their suite; these were taken as {suite.title}."
            if name == "cec2020":
                caveat += " The entries of 2020 used --cec-suite cec2020_early."
            account.caveats.append(caveat)
    account.layout = counted(len(paths), "CEC result file")
    account.roles = {
        "algorithm": "the file's name, or for cec2017real the folder's",
        "problem": f"the file's name, in {' and '.join(_SUITES[name].title for name in by_suite)}",
        "dim": "the file's name",
        "run": "each series of checkpoints",
        "result": "the error at the last checkpoint",
    }
    if subtracted:
        account.roles["result"] += f", less the optimum for {listed(sorted(subtracted), 5)}"
    if any(matrix.used is not None for matrix in matrices.values()):
        account.roles["evaluations"] = "the last row"
    return sources


def _suite(path: Path, matrix: _Matrix, stated: str | None) -> str:
    """Tell the suite by the number of checkpoints, and among those that fit by the path."""
    fitting = _BY_ROWS[matrix.rows]
    if matrix.rows == 16 and _TRANSFORMATIONS.match(path.stem):
        return "cec2021"
    years = re.findall(r"cec[ _-]?(?:20)?([012][0-9])(?![0-9])", str(path), re.IGNORECASE)
    named = stated or (f"cec20{years[-1]}" if years else fitting[0])
    if named not in fitting:
        raise Question(
            f"{path}: its {matrix.rows} rows are those of {' or '.join(fitting)}, but "
            f"{'--cec-suite' if stated else 'the path'} says {named}",
            [{"cec_suite": name} for name in fitting if name in CEC_SUITES],
        )
    return named


def _check_numbering(entries: _Entries, suite: Suite) -> None:
    """Refuse an entry that numbers the functions 1 to 29, where the others' numbers go to 30."""
    mixed = suite.name == "cec2024" and any(file.function == 30 for own in entries for file in own)
    if suite.name != "cec2017" and not mixed:
        return
    for own in entries:
        if {file.function for file in own} == set(range(1, 30)):
            raise InputError(
                f"{own[0].path.parent}: {own[0].algorithm} has F1 to F29, the numbering of the "
                "revised CEC 2017 report; rename its F2 to F29 as F3 to F30, the numbering of the "
                "code, or remove the file of the withdrawn F2"
            )


def _holding_objectives(
    entries: _Entries, suite: Suite, matrices: dict[Path, _Matrix], values: str | None
) -> list[ResultFile]:
    """Return the files of function values. One value below its optimum shows an entry's errors."""
    if values == "errors" or not suite.optimum(1):
        return []
    found: list[ResultFile] = []
    for own in entries:
        ratios = [matrices[f.path].errors.min() / (suite.optimum(f.function) or 1) for f in own]
        if min(ratios) < 1 - 1e-6 or (not values and matrices[own[0].path].named):
            continue
        if values == "objectives":
            found += own
        elif len({file.function for file in own}) > 3 or min(ratios) < 2:
            raise Question(
                f"{own[0].path.parent}: no result of {own[0].algorithm} is below its function's "
                "optimum, so its files may hold function values in place of errors",
                [{"values": "objectives"}, {"values": "errors"}],
            )
    return found


def _source(file: ResultFile, suite: Suite, matrix: _Matrix, account: Account) -> RunSource:
    label, errors = suite.label(file.function), matrix.errors
    count, floor = errors.shape[1], suite.stop_error or 0.0
    algorithm, optimum = file.algorithm, suite.optimum(file.function)
    if suite.name == "cec2021" and (match := _TRANSFORMATIONS.fullmatch(algorithm)):
        algorithm, label = match[1], f"{label} ({match[2]})"
    if suite.name in SUITES:
        problem = replace(described(label, file.dim), id=label, measure="error", optimum=optimum)
    else:  # entries of 2024 number the functions in two ways, so a number does not tell the optimum
        problem = ProblemInfo(label, file.dim, measure="error", stop_error=suite.stop_error)
    budget = suite.budget(file.dim)
    labels = matrix.checkpoints
    if labels is not None and len(errors) < 1000 and (last := int(labels[-1])) > 100:
        budget = last if np.allclose(labels, suite.checkpoints(file.dim, last), atol=1) else budget
    # From 2020 on, a run that has reached the floor records the floor itself.
    solved = np.abs(errors) <= floor if len(errors) >= 16 else np.abs(errors) < floor
    columns = {
        "algorithm": algorithm,
        "problem": label,
        "dim": file.dim,
        "run": [str(run + 1) for run in range(count)],
        "error": np.where((errors[-1] == floor) & solved[-1], 0.0, errors[-1]),
        "evaluations": np.nan if matrix.used is None else matrix.used,
    }
    traces = None
    if budget:
        checkpoints = suite.checkpoints(file.dim, budget)
        if len(errors) >= 1000:  # evenly spaced, after any row for the first population
            checkpoints = [max(1, budget * k // 1000) for k in range(1001 - len(errors), 1001)]
        counts = np.tile(checkpoints, (count, 1))
        if matrix.used is not None:  # a solved run's error is 0 from the evaluation that solved it
            ends = np.clip(matrix.used, 1, budget).astype(np.int64)[:, None]
            counts = np.maximum.accumulate(np.where(solved.T, np.minimum(counts, ends), counts), 1)
        values = np.where(solved, 0.0, errors).T.ravel()
        traces = Traces(np.arange(count + 1) * len(errors), counts.ravel(), values)
        columns |= {"budget": budget, "trace": np.arange(count)}
    data = Dataset(run_table(columns), (), (problem,), traces)
    return RunSource(str(file.path), "cec", data, account=account)


def _tables(path: Path, options: ReadOptions) -> list[Table]:
    """Return the tables in a file, the largest first."""
    tables = split_tables(read_grids(path, options.encoding), str(path), {}, path.name)
    return sorted(tables, key=lambda table: -len(table.rows) * len(table.columns))


def numbers_in(path: Path, options: ReadOptions, account: Account) -> tuple[Table, Floats]:
    """Return a file's one matrix: as a table, and as numbers without any column of labels."""
    if not (tables := _tables(path, options)):
        raise InputError(f"{path} holds no rows of numbers")
    table, *others = tables
    if others and len(others[0].rows) == len(table.rows) and len(others[0].columns) > 1:
        raise InputError(f"{path} holds two matrices that may be the errors; keep only one")
    account.left_out += (other.where for other in others)
    last = max(len(row) - (not row[-1]) for row in table.grid.rows)  # a separator may end each row
    empty = sorted(set(range(1, last + 1)) - {column.position for column in table.columns})
    if empty and not others and len(empty) < len(table.columns) - 1:  # else separators are doubled
        account.leave_out(f"column {listed(map(str, empty), 3)} of {path}", "is empty")
        account.caveats.append("A result file has an empty column, which may be a lost run.")
    columns = table.columns if table.columns[0].is_numeric else table.columns[1:]
    try:
        texts = [column.cells for column in columns]
        mark = decimal_mark(texts, "," if "," in "".join(texts[-1]) else ".")
        errors = np.column_stack([read_numbers(c.cells, mark, c.ref) for c in columns])
    except CellError as error:
        raise table.faulty(error) from error
    if np.isnan(errors).any():
        row, column = np.argwhere(np.isnan(errors))[0]
        raise table.error(f"{columns[column]} is empty or NaN", row)
    return table, errors


def _read_matrix(path: Path, options: ReadOptions, account: Account) -> _Matrix:
    """Return a file's errors with a row for each checkpoint, however it is laid out."""
    table, errors = numbers_in(path, options, account)
    labelled = not table.columns[0].is_numeric
    if errors.shape[1] == 4 and not np.ptp(errors[:, :2], axis=0).any() and errors[0, 2] == 1:
        return _Matrix(_by_milestone(path, errors, account), named="error" in table.by_ref)

    consecutive = np.diff(errors[0, 1:]).tolist() == [1] * (errors.shape[1] - 2)
    if (
        len(errors) - 1 in _BY_ROWS
        and consecutive
        and errors[0, 1:2].tolist() in ([0], [1], [2], [])
    ):
        errors = errors[1:] if errors.shape[1] > 1 or len(errors) == 15 else errors  # run numbers
    if errors.shape[1] in _BY_ROWS and (
        len(errors) not in _BY_ROWS or _rises(errors[:16]) > _rises(errors.T[:16])
    ):
        errors, labelled = errors.T, False
    if len(errors) not in _BY_ROWS:
        raise InputError(
            f"{path}: {len(errors)} rows of {errors.shape[1]} numbers, but a CEC result file has "
            "14 checkpoints for each run (2014, 2017), 16 (2020), 16 and the evaluations "
            "(2022), or 1,000 (2024)"
        )
    length = len(errors)  # without a last row of evaluations
    if length == 17 or (
        length == 1001 and _are_evaluations(errors[-1]) and (errors[-1] > errors[-2]).any()
    ):
        length -= 1
    checkpoints = None
    if labelled:
        found = [re.findall("[0-9]+", cell) for cell in table.columns[0].cells[:length]]
        checkpoints = np.array([float(digits[-1]) if digits else 0.0 for digits in found])
    elif errors.shape[1] > 1 and (np.diff(errors[:length, 0]) > 0).all():
        checkpoints, errors = errors[:length, 0], errors[:, 1:]
    errors, used = errors[:length], errors[length] if len(errors) > length else None
    if _rises(errors) > 0.25 or (length >= 1000 and _rises(errors[-2:]) > 0.5):
        raise InputError(
            f"{path}: the errors often rise from one checkpoint to the next, so these are not the "
            "best errors so far, in the order of the checkpoints"
        )
    if used is not None and not _are_evaluations(used):
        raise InputError(f"{path}: the last row is not the evaluations that each run used")
    return _Matrix(errors, checkpoints, used)


def _are_evaluations(row: Floats) -> bool:
    return bool((row == np.floor(row)).all() and row.max() >= 100)


def _by_milestone(path: Path, rows: Floats, account: Account) -> Floats:
    """Return the errors in a file of cec2017real, which appends the 14 milestones of each run."""
    starts = np.flatnonzero(rows[:, 2] == _MILESTONES[0])
    runs = [run for run in np.split(rows, starts[1:]) if run[:, 2].tolist() == _MILESTONES]
    if not runs:
        raise InputError(f"{path}: no run has reached all 14 milestones")
    if short := len(starts) - len(runs):
        account.caveats.append("Runs that ended before the last milestone were left out.")
        account.leave_out(f"{short} of the runs in {path}", "ended early")
    return np.column_stack([run[:, 3] for run in runs])


def _rises(errors: Floats) -> float:
    """The share of steps down the columns at which the error grows."""
    return float(np.mean(errors[1:] > errors[:-1])) if len(errors) > 1 else 0.0
