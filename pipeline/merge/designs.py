"""``designs.json`` of a merged study. Only the model can name a design, so the inputs' are used."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pipeline.outputs.designs_json import best_positions
from pipeline.outputs.runs_csv import StoredRuns
from pipeline.plan.outline import CellOutline, stored_outline
from pipeline.store.study_files import DESIGNS, replace_own

Designs = dict[tuple[str, int], dict[str, Any]]
"""By the key and the seed of their runs."""


def read_designs(folders: Iterable[Path]) -> Designs:
    """The best designs of those folders that have them. One that was stopped has none."""
    designs: Designs = {}
    for folder in folders:
        with suppress(FileNotFoundError, ValueError, KeyError, TypeError):
            for entry in json.loads((folder / DESIGNS).read_bytes()):
                designs[entry["key"], entry["seed"]] = entry["design"]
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
        seed = rows.table["seed"][position].as_py()
        if design := known.get((cell.key, seed)):
            place = {"algorithm": cell.algorithm, "problem": cell.problem, "dim": cell.dim}
            entries.append(place | {"seed": seed, "key": cell.key, "design": design})
        elif cell.key in with_designs or facts[cell.problem, cell.dim]["constrained"]:
            lacking.append(cell)
    with replace_own(out, DESIGNS) as file:
        file.write(json.dumps(entries).encode())
    return lacking
