"""Reading results: studies, tables, CEC result files, and the logs of IOHprofiler and COCO."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from optcore.wording import listed
from stats.dataset import Dataset, Reading
from stats.errors import InputError, Question
from stats.input_names import is_published
from stats.inputs.align import align
from stats.inputs.formats.grid import refusing
from stats.inputs.infer.choose import Found, each_table, is_wanted
from stats.inputs.options import ReadOptions, stated_columns
from stats.inputs.published.matching import match_published
from stats.inputs.published.reader import read_published
from stats.inputs.questions import Attempt, with_answers
from stats.inputs.readers.cec_files import read_results, result_files
from stats.inputs.readers.coco import is_coco, read_coco
from stats.inputs.readers.folders import find_tables, frame_tables, list_files
from stats.inputs.readers.iohprofiler import is_iohprofiler, read_iohprofiler
from stats.inputs.readers.logs import log_sources
from stats.inputs.readers.real_world_files import is_real_world_file, read_real_world
from stats.inputs.readers.tables import read_tables
from stats.inputs.selection import Names, Selection
from stats.joining.join import merge
from stats.joining.source import Account, RunSource
from stats.store.manifest import MANIFEST
from stats.studies.reader import checked_plan, read_plan, read_study

__all__ = ["Input", "check_beside_plan", "read_inputs"]

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_Cache: TypeAlias = dict[tuple[int, int], Found]
"""Each input's tables, by its place and its number of logs or result files, read only once."""

#: What a table, and a log or a result file, add to the time of reading, counted in cells.
_CELLS_PER_TABLE, _CELLS_PER_FILE = 5_000, 25_000

_LOG, _RESULT_FILE, _REAL_WORLD_FILE = "a log", "a CEC result file", "a real-world result file"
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
    cache: _Cache = {}

    def aligned(options: ReadOptions) -> tuple[list[RunSource], list[Account]]:
        sources = _read(given, options, cache)
        sources = match_published(selection.subset(align(selection.renamed(sources))))
        return sources, list(dict.fromkeys(source.account for source in sources))

    def attempt(options: ReadOptions) -> tuple[Dataset, list[Account]]:
        sources, accounts = aligned(options)
        return merge(sources, options.maximize), accounts

    try:
        sources, accounts = aligned(options)
        if "declined" in options.columns.get("", {}):
            raise Question("--columns has declined, so nothing is read unasked", [{}])
        readings = tuple(account.reading() for account in accounts)
        for reading in readings:
            _log.info("%s", _worded(reading))
        for note in dict.fromkeys(note for reading in readings for note in reading.notes):
            _log.warning("%s", note)
        return replace(merge(sources, maximize), readings=readings)
    except Question as question:
        raise _refusal(question, options, attempt, cache) from None


def _refusal(
    question: Question, options: ReadOptions, attempt: Attempt, cache: _Cache
) -> InputError:
    """Return the error with a question's offers, which are tried on samples of long tables."""
    whole = [table for found in cache.values() for table in found.tables]
    for key, found in cache.items():
        cache[key] = found._replace(tables=[table.sample() for table in found.tables])
    tables = [table for found in cache.values() for table in found.tables]
    cells = sum(len(table.rows) * len(table.columns) for table in tables)
    other_files = sum(count for _, count in cache)
    work = cells + _CELLS_PER_TABLE * len(tables) + _CELLS_PER_FILE * other_files
    only_tables = list(cache) == [(1, 0)]  # one input, with no logs or result files
    if only_tables and "table" not in options.columns.get("", {}):
        question.steps = chain(question.steps, each_table(tables))
    return with_answers(question, options, attempt, work, sampled=tables != whole)


def check_beside_plan(folder: Path, manifest: dict[str, Any], inputs: Sequence[Input]) -> None:
    """Raise InputError if these inputs cannot be joined with the runs that a study plans."""
    planned = RunSource(str(folder), "study", checked_plan(manifest, folder))
    others = _read(inputs, ReadOptions(), {})
    merge(match_published(align([planned, *others])), maximize=False)


@refusing(OSError, "cannot read an input: <error>")
def _read(inputs: Sequence[Input], options: ReadOptions, cache: _Cache) -> list[RunSource]:
    """Read each input. Logs are read together, and so are CEC result files, and tables."""
    sources: list[RunSource] = []
    found: list[Found] = []
    seen: set[Path] = set()
    names, plans = [], {}
    files: dict[str, list[Path]] = {_LOG: [], _RESULT_FILE: [], _REAL_WORLD_FILE: []}
    origins: dict[str, list[str]] = {kind: [] for kind in files}
    accounts = {kind: Account("") for kind in files}
    for place, given in enumerate(inputs, start=1):
        if isinstance(given, pd.DataFrame):
            names.append(f"DataFrame {place}")
            cache[place, 0] = cache.get((place, 0)) or frame_tables(given, names[-1])
            found.append(cache[place, 0])
            continue
        if is_published(given):
            names.append(Path(given).as_posix())
            sources.append(read_published(names[-1]))
            continue
        path = _checked(given, seen)
        names.append(str(path))
        if (path / MANIFEST).is_file():
            account = Account(str(path), "a study", dict(_STUDY))
            sources.append(read_study(path, account))
            continue
        if path.name == "runs.csv" and (path.parent / MANIFEST).is_file():
            plans[str(path)] = read_plan(path.parent).problems  # only it knows their sense
        kind, own, others = _sorted_files(path, options)
        key = place, len(own)
        cache[key] = cache.get(key) or find_tables(path, others, options.encoding)
        if own:
            files[kind] += own
            origins[kind].append(str(path))
            accounts[kind].name = listed(origins[kind], 3)
        if not own or is_wanted(cache[key], kind, accounts[kind], options):
            found.append(cache[key])
    if files[_RESULT_FILE]:
        sources += read_results(files[_RESULT_FILE], options, accounts[_RESULT_FILE])
    if files[_REAL_WORLD_FILE]:
        sources += read_real_world(files[_REAL_WORLD_FILE], options, accounts[_REAL_WORLD_FILE])
    if files[_LOG]:
        logs = []
        for file in files[_LOG]:
            read = read_coco if is_coco(file) else read_iohprofiler
            logs += read(file, options.encoding, accounts[_LOG])
        sources += log_sources(logs, options.bare_measure, accounts[_LOG])
    dims = any(source.data.runs["dim"].notna().any() for source in sources)
    for source in read_tables(found, options, dims):
        data = replace(source.data, problems=plans.get(source.name, ()))
        sources.append(replace(source, data=data))
    places = {name: place for place, name in enumerate(names)}
    return sorted(sources, key=lambda source: places.get(source.account.name, len(places)))


def _sorted_files(path: Path, options: ReadOptions) -> tuple[str, list[Path], list[Path]]:
    """Return the kind of an input's logs or result files, those files, and the others."""
    files = list_files(path) if path.is_dir() else [path]
    if logs := [file for file in files if is_iohprofiler(file) or is_coco(file)]:
        return _LOG, logs, [f for f in sorted(set(files) - set(logs)) if f.suffix.lower() != ".dat"]
    if pairs := [file for file in files if is_real_world_file(file)]:
        return _REAL_WORLD_FILE, pairs, sorted(set(files) - set(pairs))
    results = result_files(files, options)
    return _RESULT_FILE, results, sorted(set(files) - set(results))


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
