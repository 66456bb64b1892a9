"""``designs.json`` of a merged study. Only the model can name a design, so the inputs' are used."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.outputs.designs_json import best_positions
from pipeline.outputs.runs_csv import StoredRuns
from pipeline.plan.outline import CellOutline, stored_outline
from pipeline.store.study_files import DESIGNS, replace_own

Designs = dict[tuple[str, int], list[dict[str, Any]]]
"""By the key and the seed of their runs, of which several folders may hold a version."""


def read_designs(folders: Iterable[Path]) -> Designs:
    """The best designs of those folders that have them. One that was stopped has none."""
    designs: Designs = {}
    for folder in folders:
        with suppress(FileNotFoundError, ValueError, KeyError, TypeError):
            for entry in json.loads((folder / DESIGNS).read_bytes()):
                designs.setdefault((entry["key"], entry["seed"]), []).append(entry["design"])
    return designs


def write_best_designs(
    out: Path, manifest: Mapping[str, Any], rows: StoredRuns, known: Designs
) -> list[CellOutline]:
    """Write the design of each cell's best run, and return the cells that lack theirs."""
    facts = {(problem["label"], problem["dim"]): problem for problem in manifest["problems"]}
    cells = stored_outline(manifest)
    positions = best_positions(rows, [facts[c.problem, c.dim]["maximize"] for c in cells])
    with_designs = {key for key, _ in known}
    entries, lacking = [], []
    for cell, position in zip(cells, positions, strict=True):
        if position is None:
            continue
        seed, best = (rows.table[name][position].as_py() for name in ("seed", "best"))
        if design := _with_objective(known.get((cell.key, seed), []), best):
            place = {"algorithm": cell.algorithm, "problem": cell.problem, "dim": cell.dim}
            entries.append(place | {"seed": seed, "key": cell.key, "design": design})
        elif cell.key in with_designs or facts[cell.problem, cell.dim]["constrained"]:
            lacking.append(cell)
    with replace_own(out, DESIGNS) as file:
        file.write(json.dumps(entries).encode())
    return lacking


def _with_objective(designs: list[dict[str, Any]], best: float) -> dict[str, Any] | None:
    """The design of the run that counts. A built-in problem has evaluated its point anew."""
    for design in designs:
        if np.isclose(design["objective"], best, rtol=1e-9, atol=0, equal_nan=True):
            return design
    return None
