"""Result files of the CEC 2020 real-world competition: `<algorithm>_RC05_F.txt` and `_CV.txt`.

The two hold the objective and the violation at each tenth of the budget, a column for each run.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from optcore.decoding import tidy
from optcore.suites import SUITES
from optcore.wording import counted
from stats.dataset import Dataset, Traces, run_table
from stats.errors import InputError
from stats.inputs.options import ReadOptions
from stats.inputs.readers.cec_files import numbers_in
from stats.inputs.table.cells import Floats
from stats.joining.builtin import described
from stats.joining.source import Account, RunSource

_SUITE = SUITES["cec2020rw"]
_NAME = re.compile(r"(?i)(.+?)(?:[_ ]+RC|[_ ]*)([0-9]+)[_ ]+(F|CV)(-.+)?\.(?:txt|dat|csv|tsv|mat)")
_CHECKPOINTS = 10


def is_real_world_file(path: Path) -> bool:
    """Whether a file is named so. Without `RC`, the pair numbered 1 must lie beside it."""
    match = _NAME.fullmatch(path.name)
    if not match or path.name[: match.start(2)].upper().endswith("RC"):
        return bool(match)
    start, middle = path.name[: match.start(2)], path.name[match.end(2) : match.start(3)]
    names = [
        [f"{start}{one}{middle}{kind}{path.name[match.end(3) :]}" for kind in ("F", "CV")]
        for one in ("1", "01")
    ]
    return any(all(path.with_name(name).is_file() for name in pair) for pair in names)


def read_real_world(
    paths: Sequence[Path], options: ReadOptions, account: Account
) -> list[RunSource]:
    """Read pairs of files, a source each. An ending such as `-b` is part of the algorithm."""
    pairs: dict[tuple[Path, str, int], dict[str, Path]] = {}
    for path in paths:
        match = _NAME.fullmatch(path.name)
        assert match
        pair = pairs.setdefault((path.parent, tidy(match[1] + (match[4] or "")), int(match[2])), {})
        if (other := pair.setdefault(match[3].upper(), path)) != path:
            raise InputError(f"{other} and {path} name the same results; keep only one")
    sources = [
        _source(algorithm, number, pair, options, account)
        for (_, algorithm, number), pair in pairs.items()
    ]
    account.layout = counted(len(paths), "CEC result file")
    account.roles = {
        "algorithm": "the file's name",
        "problem": f"the file's name, in {_SUITE.title}",
        "run": "each column",
        "result": "the last row of the file F",
        "violation": "the last row of the file CV",
    }
    return sources


def _source(
    algorithm: str, number: int, pair: dict[str, Path], options: ReadOptions, account: Account
) -> RunSource:
    path = next(iter(pair.values()))
    if not 1 <= number <= len(_SUITE.members):
        raise InputError(f"{path}: the problems are RC01 to RC{len(_SUITE.members)}")
    for kind in ("F", "CV"):
        if kind not in pair:
            raise InputError(f"{path} has no file {kind} beside it, and a result needs both")
    objective, violation = (_matrix(pair[kind], options, account) for kind in ("F", "CV"))
    count = objective.shape[1]
    if violation.shape[1] != count:
        raise InputError(f"{pair['F']} has {count} runs, but {pair['CV']} has {violation.shape[1]}")
    if (violation < 0).any():
        raise InputError(f"{pair['CV']} has a negative number, which no violation is")
    label, (dim,) = _SUITE.label(number), _SUITE.members[number - 1].dims or (0,)
    budget = _SUITE.budget(dim) or 0
    columns = {
        "algorithm": algorithm,
        "problem": label,
        "dim": dim,
        "run": [str(run + 1) for run in range(count)],
        "best": objective[-1],
        "feasible": violation[-1] == 0,
        "violation": violation[-1],
        "budget": budget,
        "trace": np.arange(count),
    }
    counts = np.tile(_SUITE.checkpoints(dim, budget), count)
    offsets = np.arange(count + 1) * _CHECKPOINTS
    traces = Traces(offsets, counts, objective.T.ravel(), violation.T.ravel())
    problem = replace(described(label, dim), id=label, measure="best")
    data = Dataset(run_table(columns), (), (problem,), traces)
    return RunSource(str(pair["F"]), "cec", data, account=account)


def _matrix(path: Path, options: ReadOptions, account: Account) -> Floats:
    _, numbers = numbers_in(path, options, account)
    if len(numbers) != _CHECKPOINTS:
        raise InputError(
            f"{path} has {len(numbers)} rows of numbers, but needs one for each tenth of the "
            "budget, with a column for each run"
        )
    return numbers
