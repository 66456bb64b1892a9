"""A suite with a protocol and a score of its own is one module."""

import csv
import json
import sys

import pytest

import optcore.suites
from optcore.cli.listing import report

TOY = """
from optcore.suites.score import Score
from optcore.suites.suite import Member, Suite


def build(name, dim):
    from optcore import Problem

    # The first is feasible everywhere. The second misses its equality by 3 - 1e-4 everywhere.
    miss = {"flat": 0.0, "10": 3.0}[name]
    return Problem(
        lambda x: 7.0, [0] * dim, [1] * dim, equalities=lambda x: miss, name=f"toy_rw/{name}"
    )


def feasibility(problems):
    return {
        algorithm: {
            "Feasible problems": sum(p.runs[algorithm].feasible.all() for p in problems),
            "Violation": sum(p.runs[algorithm].violation.mean() for p in problems),
            "Cost": sum(p.runs[algorithm].objective[0] for p in problems) + len(algorithm),
        }
        for algorithm in problems[0].runs
    }


SUITE = Suite(
    name="toy_rw",
    title="Toy",
    members=[Member("flat", (2,), "easy"), Member("10", (3,), "hard", note="Nothing solves it.")],
    build=build,
    runs=25,
    shares=lambda dim: (0.37, 1.0),
    score=Score(compute=feasibility, description="As Toy et al. ask.", higher_is_better=False),
)
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "added").mkdir()
    (tmp_path / "added" / "toy_rw.py").write_text(TOY)
    folders = [*optcore.suites.__path__, str(tmp_path / "added")]
    monkeypatch.setattr(optcore.suites, "__path__", folders)
    monkeypatch.setitem(optcore.suites.SUITES, "toy_rw", optcore.suites.discover()["toy_rw"])
    yield
    del sys.modules["optcore.suites.toy_rw"]


def test_it_is_listed(toy):
    assert [line.split()[0] for line in report(["toy_rw"]).splitlines()[2:]] == [
        "toy_rw/flat",
        "toy_rw/10",
    ]


def test_a_study_runs_it_and_the_report_has_its_score(toy, command, project):
    command(
        "algorithms=pso,de",
        "problems=toy_rw",
        "seeds=2",
        "budget=100",
        "out=s",
        "report.enabled=true",
    )
    folder = project / "s" / "report"
    results = json.loads((folder / "stats.json").read_bytes())
    figures = {"Feasible problems": 1, "Violation": pytest.approx(3 - 1e-4)}
    assert results["toy_rw_score"] == {
        "problems": 2,
        "scores": {"de": figures | {"Cost": 16}, "pso": figures | {"Cost": 17}},
    }
    with (folder / "tables" / "toy_rw_score.csv").open(encoding="utf-8-sig") as file:
        assert [row["Algorithm"] for row in csv.DictReader(file)] == ["de", "pso"]
    page = (folder / "index.html").read_text("utf-8")
    for words in ("lowest: DE", "As Toy et al. ask.", "2 runs in place of 25", "Nothing solves it"):
        assert words in page
