"""The record of one stored run."""

import json
import math
import re
import textwrap
from bisect import bisect_right
from collections.abc import Mapping
from typing import Any, NamedTuple

from optcore.checkpoints import official_checkpoints
from pipeline.tracking.records.record import (
    FAILED,
    FAILURE_TAG,
    FINISHED,
    NOTE_TAG,
    TRACEBACK,
    RunRecord,
    clip,
    digest,
    milliseconds,
)
from stats.store.schema import OK

TRACE = ("evaluations", "best", "violation", "mean_fitness", "diversity")
_FINAL = ("feasible", "evaluations", "last_improvement", "seconds")
_FINAL_IF_STORED = ("optimum", "iterations", "outside_box", "failed_evaluations")
_TAGS = ("host", "cpu", "rounding", "value_changed")

Row = Mapping[str, Any]


class RunLabels(NamedTuple):
    """What `study.yaml` adds to the stored rows of one key."""

    algorithm: str
    problem: str
    facts: Row  # the problem's entry

    def digest(self, value_changed: object) -> str:
        """A digest of what may change in a logged run: its labels, and what a recheck found."""
        return digest(self.algorithm, self.problem) + ("!" if value_changed else "")

    def title(self, dim: int) -> str:
        return f"{clip(self.algorithm, 95)} on {clip(self.problem, 95)} D{dim}"


def read_labels(manifest: Row) -> dict[str, RunLabels]:
    """The labels by key. Cells that share a key share their runs, under the first labels."""
    problems = {(entry["label"], entry["dim"]): entry for entry in manifest["problems"]}
    return {
        cell["key"]: RunLabels(
            str(cell["algorithm"]), str(cell["problem"]), problems[cell["problem"], cell["dim"]]
        )
        for cell in reversed(manifest["cells"])
    }


def run_state(line: Any, labels: dict[str, RunLabels]) -> dict[str, Any]:
    """What MLflow must say of a run, from its line in the index of stored runs."""
    status = FINISHED if line.status == OK else FAILED
    state = {"tag": f"{line.key}/{line.seed}", "status": status, "end": milliseconds(line.finished)}
    if line.key in labels:
        state["digest"] = labels[line.key].digest(line.value_changed)
    return state


def run_record(row: Row, labels: RunLabels | None) -> RunRecord:
    """The record of a stored row. `labels` is None if the study no longer asks for it."""
    labels = labels or RunLabels(row["algorithm"], row["problem"], {})
    tags = {name: clip(row[name]) for name in _TAGS if row.get(name)}
    if ok := row["status"] == OK:
        files = {"best.json": _best_point(row), "trace.csv": _trace_table(row)}
    else:
        failure = (row["failure"] or "").strip() or "The run failed."
        tags[FAILURE_TAG] = clip(failure.splitlines()[-1])
        tags[NOTE_TAG] = clip(textwrap.indent("\n".join(failure.splitlines()), "    "))
        files = {TRACEBACK: failure}
    return RunRecord(
        tag=f"{row['key']}/{row['seed']}",
        digest=labels.digest(row.get("value_changed")),
        name=f"{labels.title(row['dim'])} seed {row['seed']}",
        status=FINISHED if ok else FAILED,
        start=milliseconds(row["finished"] - (row["seconds"] or 0.0)),
        end=milliseconds(row["finished"]),
        tags=tags,
        files={name: f"{text}\n".encode() for name, text in files.items()},
        params=parameters(row, labels),
        metrics=_metrics(row, labels.facts) if ok else {},
    )


def parameters(row: Row, labels: RunLabels) -> dict[str, str]:
    """A run's parameters: values as in a sweep file, and names that MLflow allows."""
    handler, settings = (json.loads(row[key] or "{}") for key in ("constraint_handler", "settings"))
    params = {"algorithm": labels.algorithm, "problem": labels.problem}
    params |= {name: row[name] for name in ("dim", "seed", "budget", "algorithm_id", "revision")}
    params["constraint_handler"] = handler.pop("name", None)
    for prefix, given in ("constraint_handler.", handler), ("", settings):
        for setting, value in given.items():
            name = prefix + (re.sub(r"[^\w\- ]", "_", setting)[:200] or "_")
            params[f"setting.{name}" if name in params else name] = value
    return {
        name: clip(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for name, value in params.items()
    }


def _metrics(row: Row, facts: Row) -> dict[str, list[tuple[int, float]]]:
    """A run's metrics. Each curve ends in the final result, which MLflow shows as its value."""
    used, counts, budget = row["evaluations"], row["trace_evaluations"], row["budget"]
    decades = (10**power for power in range(len(str(budget))))  # to start a logarithmic axis
    curve = []
    for step in sorted({*official_checkpoints(budget, facts.get("protocol")), *decades, used}):
        if step >= used:  # a run that stopped early holds its result to the budget
            curve.append((step, row["best"], row["violation"]))
        elif (at := bisect_right(counts, step) - 1) >= 0:
            curve.append((step, row["trace_best"][at], row["trace_violation"][at]))

    metrics = {"best": [(step, best) for step, best, _ in curve]}
    if row["error"] is not None:
        optimum = facts.get("optimum") if row.get("optimum") is None else row["optimum"]
        sign = -1 if facts.get("maximize") else 1
        metrics["error"] = [
            (step, row["error"] if best == row["best"] else sign * (best - optimum))
            for step, best, violation in curve
            if not violation and (optimum is not None or best == row["best"])
        ]
    if facts.get("constrained") or any(violation for _, _, violation in curve):
        metrics["violation"] = [(step, violation) for step, _, violation in curve]
    for name in (*_FINAL, *_FINAL_IF_STORED):
        metrics[name] = [] if row.get(name) is None else [(0, float(row[name]))]
    return {name: points for name, points in metrics.items() if points}


def _best_point(row: Row) -> str:
    def plain(value: Any) -> Any:  # JSON has no NaN or infinity
        return str(value) if isinstance(value, float) and not math.isfinite(value) else value

    result = {name: plain(row[name]) for name in ("best", "error", "feasible", "violation")}
    lists = {name: list(map(plain, row[name])) for name in ("x", "g") if row.get(name)}
    return json.dumps(result | lists)


def _trace_table(row: Row) -> str:
    columns = (map(repr, row[f"trace_{name}"]) for name in TRACE)
    return "\n".join(map(",".join, (TRACE, *zip(*columns, strict=True))))
