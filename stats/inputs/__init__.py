"""Reading results: studies, tables, CEC result files, and the logs of IOHprofiler and COCO."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from optcore.wording import listed
from stats.dataset import Dataset, Reading
from stats.errors import InputError, Question
from stats.inputs.merge.align import align
from stats.inputs.merge.join import merge
from stats.inputs.options import ReadOptions, stated_columns
from stats.inputs.questions import with_answers
from stats.inputs.readers.cec_files import read_results, result_files
from stats.inputs.readers.coco import is_coco, read_coco
from stats.inputs.readers.folders import find_tables, frame_tables, list_files, may_be_table
from stats.inputs.readers.iohprofiler import is_iohprofiler, read_iohprofiler
from stats.inputs.readers.logs import log_sources
from stats.inputs.readers.study import read_plan, read_study
from stats.inputs.selection import Names, Selection
from stats.inputs.source import Account, RunSource
from stats.inputs.table.choose import Found
from stats.inputs.table.collection import read_tables
from stats.store.manifest import MANIFEST

__all__ = ["Input", "read_inputs"]

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_log = logging.getLogger("stats")
_STUDY = dict.fromkeys(("algorithm", "problem", "dim", "run"), MANIFEST) | {"result": "runs/"}


def read_inputs(
    inputs: Sequence[Input] | Input,
    *,
    maximize: bool = False,
    minimize: bool = False,
    columns: str | Mapping[str, str] | None = None,
    values: str | None = None,
    runs: int | None = None,
    cec_suite: str | None = None,
    cec_order: str | None = None,
    encoding: str | None = None,
    rename: str | Mapping[str, str] | None = None,
    algorithms: Names = None,
    problems: Names = None,
    dims: Names = None,
) -> Dataset:
    """Read any mix of inputs into one dataset, or raise InputError naming file, row and cause.

    The options are those of `stats.analyse_inputs`. Each input's reading goes to the logger
    `stats` at the level INFO, and its notes as warnings, before the inputs are joined.
    """
    options = ReadOptions(
        stated_columns(columns), maximize, minimize, cec_suite, cec_order, encoding, values, runs
    )
    selection = Selection(rename, algorithms, problems, dims)
    given = [inputs] if isinstance(inputs, str | os.PathLike | pd.DataFrame) else list(inputs)
    if not given:
        raise InputError("give at least one study folder, table or folder of result files")
    tables: dict[int, Found] = {}

    def aligned(options: ReadOptions) -> tuple[list[RunSource], list[Account]]:
        try:
            sources = _read(given, options, tables)
        except OSError as error:
            raise InputError(f"cannot read {error.filename}: {error.strerror}") from error
        sources = selection.subset(align(selection.renamed(sources)))
        return sources, list(dict.fromkeys(source.account for source in sources))

    def attempt(options: ReadOptions) -> tuple[Dataset, list[Account]]:
        sources, accounts = aligned(options)
        return merge(sources, options.maximize), accounts

    try:
        sources, accounts = aligned(options)
        readings = tuple(account.reading() for account in accounts)
        for reading in readings:
            _log.info("%s", _worded(reading))
        for note in dict.fromkeys(note for reading in readings for note in reading.notes):
            _log.warning("%s", note)
        return replace(merge(sources, maximize), readings=readings)
    except Question as question:
        raise with_answers(question, options, attempt) from None


def _read(
    inputs: Sequence[Input], options: ReadOptions, tables: dict[int, Found]
) -> list[RunSource]:
    """Read each input. `tables` keeps the cells, by the input's place, for any further attempt."""
    sources: list[RunSource] = []
    seen: set[Path] = set()
    results, logs = _Batch("a CEC result file"), _Batch("a log")
    plans, found = {}, []
    for place, given in enumerate(inputs, start=1):
        if isinstance(given, pd.DataFrame):
            tables[place] = tables.get(place) or frame_tables(given, f"DataFrame {place}")
            found.append(tables[place])
            continue
        path = _checked(given, seen)
        if (path / MANIFEST).is_file():
            account = Account(str(path), "a study", dict(_STUDY))
            sources.append(replace(read_study(path), account=account))
            continue
        files = list_files(path) if path.is_dir() else [path]
        if own := [file for file in files if is_iohprofiler(file) or is_coco(file)]:
            logs.add(path, own, [file for file in files if file.suffix.lower() != ".dat"])
        elif place not in tables and (own := result_files(files, options)):
            results.add(path, own, files)
        else:
            tables[place] = tables.get(place) or find_tables(path, files, options.encoding)
            found.append(tables[place])
            if path.name == "runs.csv" and (path.parent / MANIFEST).is_file():
                plans[str(path)] = read_plan(path.parent).problems  # only it knows their sense
    if results.files:
        sources += read_results(results.files, options, results.account())
    if logs.files:
        account = logs.account()
        readers = ((read_coco if is_coco(file) else read_iohprofiler, file) for file in logs.files)
        every = [log for read, file in readers for log in read(file, options.encoding, account)]
        sources += log_sources(every, options.bare_measure, account)
    dims = any(source.data.runs["dim"].notna().any() for source in sources)
    for source in read_tables(found, options, dims):
        data = replace(source.data, problems=plans.get(source.name, ()))
        sources.append(replace(source, data=data))
    places = {
        str(Path(given)): place
        for place, given in enumerate(inputs)
        if not isinstance(given, pd.DataFrame)
    }
    places |= {f"DataFrame {place + 1}": place for place in range(len(inputs))}
    return sorted(sources, key=lambda source: places.get(source.account.name, len(inputs)))


class _Batch:
    """Files of one kind from all inputs, which are read together since each explains the others."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self.files: list[Path] = []
        self._inputs: list[str] = []
        self._others: list[str] = []

    def add(self, given: Path, files: list[Path], beside: list[Path]) -> None:
        """Add an input's `files`, and note the tables `beside` them, which are not read."""
        self._inputs.append(str(given))
        self.files += files
        self._others += map(str, filter(may_be_table, sorted(set(beside) - set(files))))

    def account(self) -> Account:
        account = Account(listed(self._inputs, 3))
        if self._others:
            account.leave_out(listed(self._others, 2), f"is not {self._kind}")
        return account


def _checked(given: str | os.PathLike[str], seen: set[Path]) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"an input is a path or a DataFrame, not a {type(given).__name__}")
    path = Path(given)
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if not (path.is_file() or path.is_dir()):
        raise InputError(f"{path} is neither a file nor a folder; save the results to a file")
    path = path.parent if path.name == MANIFEST else path
    if path.resolve() in seen:
        raise InputError(f"{path} is given twice, which would duplicate its runs")
    seen.add(path.resolve())
    return path


def _worded(reading: Reading) -> str:
    parts = {**reading.roles, "left out": listed(reading.left_out, 12)}
    width = max(map(len, parts))
    lines = (f"  {part:<{width}}  {origin}" for part, origin in parts.items() if origin)
    return "\n".join([f"{reading.input}: {reading.layout}", *lines])
