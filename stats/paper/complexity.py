"""The table of the CEC competitions' measure of complexity, in CPU time on this machine."""

import math
import time
from collections.abc import Mapping
from typing import Any

from optcore.errors import ConfigError
from optcore.settings import as_list
from optcore.suites import locate
from optcore.wording import counted, listed
from stats.dataset import CellInfo
from stats.errors import InputError
from stats.paper.exhibit import checked_count
from stats.paper.material import Material
from stats.report.print_form import short_names, suite_title
from stats.report.table import ReportTable, TableCell, number

_LOOPS = 1_000_000


def complexity(material: Material) -> list[ReportTable]:
    """Follow Awad et al. (2016), unless the exhibit's keys say otherwise."""
    exhibit, dataset = material.exhibit, material.dataset
    function = str(exhibit.options.get("function", "cec2017/f18"))
    if (location := locate(function)) is None:
        raise InputError(
            f"function must be a built-in problem, such as cec2017/f18, not {function}"
        )
    dims = [checked_count("dims", d, 10**4) for d in as_list(exhibit.options.get("dims"))]
    dims = list(dict.fromkeys(dims)) or [10, 30, 50]
    if (allowed := location.member.dims) and not set(dims) <= set(allowed):
        raise InputError(f"{function} has only the dims {listed(map(str, allowed))}; give dims")
    evaluations, repeats = exhibit.count("evaluations", 200_000), exhibit.count("repeats", 5)
    cells: dict[str, dict[int | None, CellInfo]] = {}
    for (label, (_, dim)), cell in dataset.cells.items():
        cells.setdefault(label, {}).setdefault(dim, cell)
    timed = [info for info in dataset.algorithms if info.label in cells]
    if not timed:
        raise InputError("only the algorithms of a study folder can be timed")
    chosen = {a.label: [_nearest(cells[a.label], dim) for dim in dims] for a in timed}

    def measure() -> dict[str, Any]:
        code, studies = material.code, exhibit.studies
        return {
            "T0": _loop_seconds(),
            "T1": [code.evaluation_seconds(function, dim, evaluations) for dim in dims],
            "T2": {
                info.label: [
                    code.run_seconds(studies, info, cell, function, dim, evaluations, repeats)
                    for dim, cell in zip(dims, chosen[info.label], strict=True)
                ]
                for info in timed
            },
        }

    keys = {label: [cell.key for cell in own] for label, own in chosen.items()}
    try:
        times = material.measured([function, dims, evaluations, repeats, keys], measure)
    except ConfigError as error:
        raise InputError(str(error)) from error
    rows: list[list[TableCell | str]] = []
    for info in timed:
        for dim, t1, t2 in zip(dims, times["T1"], times["T2"][info.label], strict=True):
            values = {"T0": times["T0"], "T1": t1, "T2": t2, "ratio": (t2 - t1) / times["T0"]}
            own = {name: number(value, ".4f") for name, value in values.items()}
            rows.append([info.label, number(dim, "d"), *own.values()])
            material.numbers |= {(info.label, f"D{dim}", n): cell.text for n, cell in own.items()}
    name = f"{short_names([function])[function]} of {suite_title([function])}"
    note = (
        f"T0 is the time of the CEC 2017 test loop in Python, T1 that of {evaluations:,} "
        f"evaluations of {name} in batches of 100, and T2 the mean of "
        f"{counted(repeats, 'run')} with that budget. All are seconds of CPU time on one machine."
    )
    header = ["Algorithm", "D", "T0", "T1", "T2", "(T2 − T1)/T0"]
    return [
        ReportTable(None, "Computational complexity", header, rows, [note], keys=2, grouped=True)
    ]


def _nearest(cells: Mapping[int | None, CellInfo], dim: int) -> CellInfo:
    """Return the cell whose settings to use: that of the study's nearest dimension."""
    return cells[min(cells, key=lambda own: abs((own or 0) - dim))]


def _loop_seconds() -> float:
    started = time.process_time()
    for i in range(1, _LOOPS + 1):
        x = 0.55 + i
        x = x + x
        x = x / 2
        x = x * x
        x = math.sqrt(x)
        x = math.log(x)
        x = math.exp(x)
        x = x / (x + 2)
    return time.process_time() - started
