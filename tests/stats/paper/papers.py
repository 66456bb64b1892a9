"""Simulated studies, and building and typesetting papers of them."""

import re
import shutil
import subprocess

import docx
import pytest
import yaml

from pipeline.cli.consent import TerminalConsent
from pipeline.reproduction.paper_code import KeptCode
from stats.paper.build import build_paper
from stats.paper.description import read_description
from tests.stats.datasets import cec_like
from tests.stats.inputs.studies import stored_run, write_study

ALGORITHMS = (
    "mine", "lshade", "NL-SHADE-LBC", "jade", "LSHADE-cnEpSin", "de", "pso", "random_search", "gwo",
    "cmaes", "EA4eig", "jso", "abc", "woa", "hho", "gbo", "EBOwithCMAR", "shade", "mfo",
    "An adaptive method with a long name",
)  # fmt: skip

_UNUSED_TRACES = ("trace_violation", "trace_mean_fitness", "trace_diversity")

needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex or pdftotext is not installed",
)


def simulated_study(folder, algorithms=3, problems=6, runs=8, dim=30):
    """Write a study like one on CEC 2017, and return its errors by (algorithm, problem)."""
    data = cec_like(ALGORITHMS[:algorithms], problems, runs, seed=dim)
    labels = [f"cec2017/f{k}" for k in (1, *range(3, problems + 2))]
    entries = {
        info.label: {"label": label, "id": label, "dim": dim, "optimum": 0.0, "stop_error": 1e-8}
        for info, label in zip(data.problems, labels, strict=True)
    }
    rows, errors = [], {}
    for run in data.runs.itertuples():
        problem, points = entries[run.problem], data.traces.points([run.trace])[0]
        stored = dict.fromkeys(_UNUSED_TRACES, [0.0] * len(points)) | {
            "trace_evaluations": data.traces.evaluations[points],
            "trace_best": data.traces.value[points],
            "best": run.value,
            "error": run.value,
            "seconds": dim * len(run.algorithm) / 50,
        }
        rows.append(stored_run(run.algorithm, problem, int(run.run), 300_000, **stored))
        errors.setdefault((run.algorithm, problem["label"]), []).append(run.value)
    names, seeds = ALGORITHMS[:algorithms], range(1, runs + 1)
    write_study(folder, names, [*entries.values()], seeds, rows=rows, budget=300_000)
    return errors


def build(folder, description, out="out"):
    """Write paper.yaml, given as text or data, and return the folder that it is built into."""
    text = description if isinstance(description, str) else yaml.dump(description, sort_keys=False)
    (folder / "paper.yaml").write_text(text, "utf-8")
    build_paper(
        read_description(folder / "paper.yaml"), folder / out, KeptCode(TerminalConsent(False))
    )
    return folder / out


def typeset(source, *, shrinking=False):
    """Compile a document, check that all fits its pages, and return their text.

    Unless `shrinking`, a table must fit without the scaling that is its last resort.
    """
    rigid = "" if shrinking else r"\AtBeginDocument{\long\def\resizebox#1#2#3{\mbox{#3}}}"
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", f"-jobname={source.stem}"]
    done = subprocess.run(
        [*command, rf"{rigid}\input{{{source.name}}}"],
        cwd=source.parent,
        capture_output=True,
        text=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stdout[-1500:]
    log = source.with_suffix(".log").read_text("latin-1")
    assert re.findall(r"Overfull.*|Float too large.*|Missing character.*", log) == []
    command = ["pdftotext", "-layout", source.with_suffix(".pdf"), "-"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def numbers(out):
    """Return the values in numbers.tex by key."""
    source = (out / "numbers.tex").read_text()
    pairs = re.findall(r"^\\defineresult\{(.*?)\}\{(.*)\}$", source, re.MULTILINE)
    return {key: re.sub(r"^\\ensuremath\{(.*)\}$", r"\1", value) for key, value in pairs}


def word_rows(out):
    """Return each table of tables.docx as rows of text."""
    tables = docx.Document(out / "tables.docx").tables
    return [[[cell.text for cell in row.cells] for row in table.rows] for table in tables]
