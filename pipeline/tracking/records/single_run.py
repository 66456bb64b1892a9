"""The record of one stored run."""

import json
import math
import re
import textwrap
from bisect import bisect_right
from collections.abc import Mapping
from typing import Any, NamedTuple

from optcore.checkpoints import official_checkpoints
from pipeline.failure_text import failure_cause, telling_lines
from pipeline.tracking.records.record import (
    COLOUR_TAG,
    FAILED,
    FAILURE_TAG,
    FINISHED,
    NOTE_TAG,
    PARAMETER_LENGTH,
    TRACEBACK,
    Digest,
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
    colour: str
    in_search: bool = False  # of a tuning

    def digest(self, value_changed: object, infeasible: bool) -> Digest:
        """A digest of what may change in a stored run: its labels, and what a recheck found."""
        fixed = digest(self.algorithm, self.problem)
        if value_changed:
            fixed += "!"
        if infeasible:
            fixed += "-infeasible"
        return Digest(fixed, self.colour)


class RunState(NamedTuple):
    """The fields of a run's record that tell whether MLflow holds it."""

    tag: str
    status: str
    end: int
    digest: Digest


def title(algorithm: str, problem: str, dim: int) -> str:
    return f"{clip(algorithm, 90)} on {clip(problem, 90)} D{dim}"


def run_tag(key: str, seed: int) -> str:
    return f"{key}/{seed}"


def read_labels(manifest: Row, colours: Mapping[str, str]) -> dict[str, RunLabels]:
    """The labels by key. Cells that share a key share their runs, under the first labels."""
    problems = {(entry["label"], entry["dim"]): entry for entry in manifest["problems"]}
    return {
        cell["key"]: RunLabels(
            str(cell["algorithm"]),
            str(cell["problem"]),
            problems[cell["problem"], cell["dim"]],
            colours[cell["algorithm"]],
        )
        for cell in reversed(manifest["cells"])
    }


def run_state(line: Any, labels: RunLabels) -> RunState:
    """What MLflow must say of a run, from its line in the index of stored runs."""
    return RunState(
        run_tag(line.key, line.seed),
        FINISHED if line.status == OK else FAILED,
        milliseconds(line.finished),
        labels.digest(line.value_changed, line.infeasible),
    )


def run_record(row: Row, labels: RunLabels) -> RunRecord:
    """The record of a stored row."""
    tags = {name: clip(row[name]) for name in _TAGS if row.get(name)} | {COLOUR_TAG: labels.colour}
    if labels.in_search:
        tags["tuning"] = "search"
    if ok := row["status"] == OK:
        files = {"best.json": _best_point(row), "trace.csv": _trace_table(row)}
    else:
        failure = (row["failure"] or "").strip() or "The run failed."
        tags[FAILURE_TAG] = clip(failure_cause(failure))
        lines = [tags[FAILURE_TAG], "", *telling_lines(failure)]
        tags[NOTE_TAG] = clip(textwrap.indent("\n".join(lines), "    "))
        files = {TRACEBACK: failure}
    infeasible = row["feasible"] is False
    name = f"{title(labels.algorithm, labels.problem, row['dim'])} seed {row['seed']}"
    return RunRecord(
        tag=run_tag(row["key"], row["seed"]),
        digest=labels.digest(row.get("value_changed"), infeasible),
        name=f"[infeasible] {name}" if infeasible else name,
        status=FINISHED if ok else FAILED,
        start=milliseconds(row["finished"] - (row["seconds"] or 0.0)),
        end=milliseconds(row["finished"]),
        tags=tags,
        files={name: f"{text}\n".encode() for name, text in files.items()},
        params=parameters(row, labels.algorithm, labels.problem),
        metrics=_metrics(row, labels.facts) if ok else {},
    )


def parameters(row: Row, algorithm: str, problem: str, **others: str) -> dict[str, str]:
    """A run's parameters: values as in a sweep file, and names that MLflow allows."""
    handler, settings = (json.loads(row[key] or "{}") for key in ("constraint_handler", "settings"))
    params = {"algorithm": algorithm, "problem": problem, **others}
    params |= {name: row[name] for name in ("dim", "seed", "budget", "algorithm_id", "revision")}
    params["constraint_handler"] = handler.pop("name", None)
    for prefix, given in ("constraint_handler.", handler), ("", settings):
        for setting, value in given.items():
            name = prefix + (re.sub(r"[^\w\- ]", "_", setting)[:200] or "_")
            params[f"setting.{name}" if name in params else name] = value
    texts = {
        name: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for name, value in params.items()
    }
    return {name: clip(text, PARAMETER_LENGTH) for name, text in texts.items()}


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

    # An infeasible point may beat every feasible one, so it must not pass for a result.
    if row["feasible"] is False:
        metrics = {"infeasible_objective": [(0, row["best"])]}
    else:
        metrics = {"best": [(step, best) for step, best, violation in curve[:-1] if not violation]}
        metrics["best"].append(curve[-1][:2])
    if row["error"] is not None and "best" in metrics:
        optimum = facts.get("optimum") if row.get("optimum") is None else row["optimum"]
        sign = -1 if facts.get("maximize") else 1
        metrics["error"] = [
            (step, row["error"] if best == row["best"] else sign * (best - optimum))
            for step, best in metrics["best"]
            if optimum is not None or best == row["best"]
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
