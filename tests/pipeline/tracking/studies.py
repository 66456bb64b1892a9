"""Study folders with made-up results, and what MLflow holds of them."""

import gzip
import hashlib
import json
import math
import os
import tempfile
from collections import Counter
from pathlib import Path

import pyarrow as pa

from optcore.checkpoints import official_checkpoints
from pipeline.store.manifest import write_manifest
from pipeline.store.parts import write_part
from pipeline.tracking.location import locate
from stats.report_files import report_files
from stats.store.manifest import read_manifest
from stats.store.parts import list_parts, read_part
from stats.store.schema import SCHEMA
from tests.pipeline.tracking.servers import OFFLINE

os.environ.update(OFFLINE)  # before MLflow is imported

BUDGET = 10_000
TRACEBACK = 'Traceback (most recent call last):\n  File "mine.py", line 3\nValueError: <b>no</b>'


def key_of(algorithm):
    return hashlib.sha256(ascii(algorithm).encode()).hexdigest()[:16]


def row(seed, algorithm="jade", **changes):
    """A stored run whose best value after n evaluations is 100 + seed * 1e4 / n."""
    budget = changes.get("budget", BUDGET)
    used = changes.get("evaluations", budget)
    grid = (round(10 ** (k / 5)) for k in range(int(5 * math.log10(used)) + 1))
    counts = sorted({*official_checkpoints(used), *grid})
    best = [100 + seed * 1e4 / count for count in counts]
    return {
        "key": key_of(algorithm),
        "seed": seed,
        "algorithm": algorithm,
        "algorithm_id": "jade",
        "settings": json.dumps({"population": 100, "p": 0.05, "c": 0.1, "archive": True}),
        "revision": "1",
        "problem": "cec2017/f1",
        "dim": 2,
        "budget": budget,
        "constraint_handler": json.dumps({"name": "feasibility"}),
        "status": "ok",
        "best": best[-1],
        "error": best[-1] - 100,
        "feasible": True,
        "violation": 0.0,
        "evaluations": counts[-1],
        "last_improvement": counts[-1],
        "seconds": 0.25,
        "finished": 1.7e9 + seed,
        "x": [0.1 * seed, -1 / 3],
        "trace_evaluations": counts,
        "trace_best": best,
        "trace_violation": [0.0] * len(counts),
        "trace_mean_fitness": [2 * value for value in best],
        "trace_diversity": [math.nan] * len(counts),
        "failure": None,
        **changes,
    }


def failed_row(seed, **changes):
    base = row(seed)
    results = [name for name in base if name.startswith("trace_")]
    results += ["best", "error", "feasible", "violation", "evaluations", "last_improvement", "x"]
    return base | dict.fromkeys(results) | {"status": "failed", "failure": TRACEBACK} | changes


def make_study(folder, rows=(), labels=None, seeds=None):
    """Write or rewrite a study. ``labels`` maps each algorithm of `row` to its label now.

    It asks for ``seeds``, or else for those that are stored.
    """
    (folder / "runs").mkdir(parents=True, exist_ok=True)
    if rows:
        add_part(folder, rows)
    stored = {seed for part in list_parts(folder) for seed in read_part(part)["seed"].to_pylist()}
    labels = labels or {"jade": "jade"}
    problem = {"label": "cec2017/f1", "dim": 2, "maximize": False, "optimum": 100.0}
    cell = {"problem": "cec2017/f1", "dim": 2, "budget": BUDGET, "seeds": sorted(seeds or stored)}
    manifest = {
        "name": "sweep",
        "algorithms": [{"label": label} for label in labels.values()],
        "problems": [problem],
        "cells": [{"key": key_of(name), "algorithm": labels[name], **cell} for name in labels],
    }
    write_manifest(folder, manifest)
    return folder


def infeasible_row(seed, algorithm="jade"):
    """A run whose objective beats the optimum, at a point that is not feasible."""
    base = row(seed, algorithm, best=50.0, error=-50.0, feasible=False, violation=2.0)
    return base | {"trace_violation": [2.0] * len(base["trace_best"])}


def many_problems(folder, labels):
    """A study of one run on each of these problems."""
    make_study(folder, [row(1, key=f"{number}") for number in range(len(labels))])
    manifest = read_manifest(folder)
    manifest["problems"] = [manifest["problems"][0] | {"label": label} for label in labels]
    manifest["cells"] = [
        manifest["cells"][0] | {"problem": label, "key": f"{number}"}
        for number, label in enumerate(labels)
    ]
    write_manifest(folder, manifest)
    return folder


def add_part(folder, rows):
    path = folder / "runs" / f"{len(list_parts(folder)):06}.parquet"
    write_part(path, pa.Table.from_pylist(list(rows), SCHEMA))


def write_report(folder, ranks, figure="ranks.svg"):
    numbers = {"run_ranks": ranks, "friedman": {"mean_ranks": dict.fromkeys(ranks, 1.5)}}
    numbers["places"] = {name: n for n, name in enumerate(sorted(ranks, key=ranks.get), start=1)}
    with report_files(folder / "report").rewriting() as write:
        write(f"figures/{figure}", b"<svg/>")
        write("stats.json", json.dumps(numbers).encode())
        write("index.html", f"<p>{len(ranks)} algorithms</p>".encode())


def older_database(path):
    """Put there a database that MLflow 2.22.0 wrote, with one run, and return its bytes."""
    content = gzip.decompress(Path(__file__).with_name("mlflow-2.22.0.db.gz").read_bytes())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return content


class Logged:
    """A study's experiment of single runs or of cells, as MLflow's public client reads it."""

    def __init__(self, folder, uri=None, cells=False):
        from mlflow import MlflowClient

        from pipeline.tracking.state import read_id

        self.uri = locate(uri, folder).uri
        self.client = MlflowClient(self.uri, self.uri)
        query = f"tags.`optrial.study` = '{read_id(folder)}{'-cells' if cells else ''}'"
        (self.experiment,) = self.client.search_experiments(filter_string=query)
        found = self.client.search_runs([self.experiment.experiment_id], max_results=50_000)
        self.summaries = [run for run in found if run.data.tags.get("optrial.run") == "summary"]
        self.runs = [run for run in found if run.data.tags.get("optrial.run") != "summary"]

    def superseded(self):
        """The runs that are out of the default view, all of which must be marked."""
        from mlflow.entities import ViewType

        runs = self.client.search_runs([self.experiment.experiment_id], "", ViewType.DELETED_ONLY)
        for run in runs:
            assert run.data.tags["optrial.superseded"] == "true"
            assert run.info.run_name.startswith("[superseded] ") and run.info.status != "RUNNING"
        return runs

    def description(self):
        return self.experiment.tags["mlflow.note.content"]

    def statuses(self):
        """How often each (seed, status) occurs."""
        return Counter((int(run.data.params.get("seed", -1)), run.info.status) for run in self.runs)

    def curve(self, run, name):
        history = self.client.get_metric_history(run.info.run_id, name)
        return sorted((point.step, point.value) for point in history)

    def files(self, run, path=None):
        """The text of each of a run's artifacts, by path."""
        from pipeline.tracking.internals.client import artifacts

        files, store = {}, artifacts(run.info.artifact_uri, tracking_uri=self.uri)
        for entry in store.list_artifacts(path):
            if entry.is_dir:
                files |= self.files(run, entry.path)
                continue
            with tempfile.TemporaryDirectory() as scratch:
                local = store.download_artifacts(entry.path, scratch)
                files[entry.path] = Path(local).read_text(encoding="utf-8")
        return files


def finished(seeds):
    """What `Logged.statuses` gives when each seed is there once, and whole."""
    return Counter((seed, "FINISHED") for seed in seeds)


def syncing(folder, uri=None, detail="runs"):
    from pipeline.tracking.sync import StudySync

    return StudySync(folder, locate(uri, folder), detail, lambda **news: None)


def sync(folder, uri=None, detail="runs", cells=False):
    """Do in this process what a tracker does from start to finish, and read the result."""
    syncing(folder, uri, detail).update(last=True)
    return Logged(folder, uri, cells)


ODD_LABELS = [
    "<b>A&B_1%",
    "=1+1",
    "x' OR tags.a LIKE '%",
    'β "q" `t`\n\\ 🐝',
    "nul\0",
    "long" * 3000,
]


def odd_study(folder):
    """A study with awkward labels, a NaN, an infinity, a failure and settings beyond one batch."""
    many = json.dumps({f"w{i}": i for i in range(120)})
    rows = [row(1, label) for label in ODD_LABELS]
    rows += [
        row(2, best=math.nan, error=None),
        row(3, best=-math.inf, settings=many),
        failed_row(4),
    ]
    return make_study(folder, rows, {label: label for label in [*ODD_LABELS, "jade"]})
