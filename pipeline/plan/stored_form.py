"""A plan in the terms of the store: the manifest, and the columns that identify a run."""

import json
from collections.abc import Hashable
from typing import Any

from pipeline.config.compose import Config
from pipeline.config.study_options import StudyOptions
from pipeline.plan.cells import Cell, Plan
from pipeline.secret_values import shown
from pipeline.versions import package_versions
from stats.store.provenance import unrecorded_versions

_RUNS_SPELT_OUT = 50_000


def manifest(
    config: Config, options: StudyOptions, plan: Plan, earlier: dict[str, Any]
) -> dict[str, Any]:
    """The content of ``study.yaml``, which takes the place of the `earlier` one."""
    algorithms = {cell.algorithm.label: cell.algorithm for cell in plan.cells}
    problems = {(cell.problem.label, cell.problem.dim): cell.problem for cell in plan.cells}
    control = options.report["control"]
    ablated = {a.ablation["of"] for a in algorithms.values() if a.ablation}
    if control is None and len(ablated) == 1:
        (control,) = ablated
    content = {
        "name": options.name,
        "config": shown(config.values),
        "packages": package_versions(),
        "algorithms": [
            {"label": a.label, "id": a.spec.id, "family": a.family, "varied": a.varied}
            | ({"facts": a.facts} if a.facts else {})
            | ({"colour": a.colour} if a.colour else {})
            | ({"tuned": a.tuned} if a.tuned else {})
            | ({"ablation": a.ablation} if a.ablation else {})
            for a in algorithms.values()
        ],
        "problems": [
            {"label": p.label, "id": p.spec.id, "dim": p.dim, **p.facts}
            | ({"own_bounds": True} if p.spec.bounds else {})
            for p in problems.values()
        ],
        "cells": None,
        "report": options.report
        | {"control": str(control) if str(control) in algorithms else None},
    }
    if plan.shard:
        content["shard"] = str(plan.shard)
    if versions := unrecorded_versions(earlier):
        content["earlier_packages"] = versions
    return _plain(content) | {"cells": _cells(plan)}


def _cells(plan: Plan) -> list[dict[str, Any]]:
    """Return the manifest's cells. A large study shares equal values, which YAML writes once."""
    shared: dict[Hashable, Any] = {}

    def once(value: Any) -> Any:
        if plan.size <= _RUNS_SPELT_OUT:
            return _plain(value)
        key = value if isinstance(value, tuple) else repr(value)
        if key not in shared:
            shared[key] = _plain(value)
        return shared[key]

    return [
        {
            "key": cell.key,
            "algorithm": cell.algorithm.label,
            "problem": cell.problem.label,
            "dim": int(cell.problem.dim),
            "budget": cell.spec.budget,
            "seeds": once(cell.seeds),
            "part": cell.part,
            "settings": once(cell.algorithm.settings),
            "constraint_handler": once(cell.spec.handler),
        }
        | ({"overridden": True} if cell.overridden else {})
        for cell in plan.cells
    ]


def _plain(value: Any) -> Any:
    """A copy made of plain values that shares no part, so that YAML needs no aliases."""
    return json.loads(json.dumps(value, default=str))


def identity_columns(cell: Cell) -> dict[str, Any]:
    """Return the stored columns that say which cell a run belongs to."""
    return {
        "key": cell.key,
        "algorithm": cell.algorithm.label,
        "algorithm_id": cell.algorithm.spec.id,
        "settings": json.dumps(cell.algorithm.settings),
        "revision": cell.algorithm.revision,
        "problem": cell.problem.label,
        "dim": cell.problem.dim,
        "budget": cell.spec.budget,
        "constraint_handler": json.dumps(cell.spec.handler),
        "problem_revision": cell.problem.revision,
    }
