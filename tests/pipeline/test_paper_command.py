"""`optrial paper` on real studies, and the design tables that it shares with the report."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
import yaml

import optcore
from optcore.cli.check import report
from optcore.rounding import printed_design
from pipeline.cli import main
from stats.paper.description import parse_description
from stats.paper.starter import starter
from tests.pipeline.harness import write
from tests.stats.paper.papers import needs_latex, numbers, simulated_study, typeset, word_rows

BEAM = "design/welded_beam"
LITERATURE = f"""
exhibits:
  beam:
    table: designs
    from: study
    literature:
      Rounded: {{design: 0.2057296 3.470489 9.036624 0.2057296}}
      Too thin: {{design: [0.20, 3.2, 9.0, 0.20], objective: 1.60}}
      Safe: {{design: 0.3 4 9 0.3}}
      Quoted: {{objective: 1.7248}}
    problems: {BEAM}
"""


@pytest.fixture
def paper(project, capsys):
    def run(*words, code=0):
        assert main(["paper", *words, "--out", "paper"]) == code
        return "".join(capsys.readouterr())

    return run


def verdict(problem, values):
    return re.search(r"Verdict +(\w+)", report(problem, values))[1]


def test_printed_designs_pass_the_check_and_those_of_the_literature_are_judged(command, paper):
    study = ["algorithms=jso,de", f"problems={BEAM}", "seeds=3", "budget=20000", "out=study"]
    command(*study, "report.enabled=true", "report.figures=none")
    (source,) = Path("study/report/tables").glob("designs_*.tex")
    rows = [line.rstrip(" \\").split(" & ") for line in source.read_text().splitlines()]
    exported = list(zip(*[row[1:] for row in rows if len(row) == 3][1:5], strict=True))
    assert [verdict(BEAM, design) for design in exported] == ["feasible"] * 2

    write(Path.cwd(), {"paper.yaml": LITERATURE})
    paper("paper.yaml")
    columns = {name: cells for name, *cells in zip(*word_rows(Path("paper"))[0], strict=True)}
    assert {tuple(columns[name][:4]) for name in ("jSO", "DE")} == set(exported)
    assert max(len(value) for value in columns["jSO"][:4]) <= 12
    assert columns["Variable"][4:6] == ["Objective", "Objective as printed"]
    assert (columns["Rounded"][4], columns["Rounded"][-1]) == ("1.724852†", "no")
    cost = 1.10471 * 0.2**2 * 3.2 + 0.04811 * 9 * 0.2 * (14 + 3.2)
    assert columns["Too thin"][:6] == ["0.20", "3.2", "9.0", "0.20", f"{cost:.7g}×*", "1.60*"]
    assert columns["Safe"][-1] == "yes" and columns["Quoted"][4:6] == ["–", "1.7248"]


@pytest.mark.parametrize("id", [BEAM, "design/spring", "design/speed_reducer", "truss/10"])
def test_a_best_design_stays_feasible_in_print(id):
    problem = optcore.get_problem(id)
    found = optcore.minimize(problem, "lshade", 15_000, 1)
    printed = printed_design(problem, found.x)
    assert verdict(id, printed) == "feasible"
    np.testing.assert_allclose(problem.encode(printed), found.x, rtol=2e-6)


def test_quoted_values_stand_beside_the_studys_and_are_marked(command, paper):
    table = {"name": "Best", "quoted": True, "statistics": ["best"]}
    table["figures"] = {"HS": {"truss/10": "5057.88"}, "Other": {"truss/10": "5060.85"}}
    sweep = {"algorithms": ["lshade", "random_search"], "problems": ["truss/10"], "seeds": 3}
    sweep |= {"budget": 2000, "report": {"published": {"paper": "Literature", "tables": [table]}}}
    write(Path.cwd(), {"sweep.yaml": yaml.dump(sweep)})
    said = command("+sweep=sweep.yaml", "out=study", "report.enabled=true", "report.figures=none")
    assert "0 reproduced" not in said.out
    with open("study/report/tables/published_1_columns.csv", encoding="utf-8-sig") as file:
        rows = {row["Algorithm"]: row for row in csv.DictReader(file)}
    best = json.loads(Path("study/designs.json").read_text())[0]
    assert float(rows[best["algorithm"]]["Best"]) == pytest.approx(best["design"]["objective"])
    assert [name for name, row in rows.items() if row["Best (mark)"]] == ["HS"]

    write(Path.cwd(), {"paper.yaml": "exhibits: {truss: {table: designs, from: study}}"})
    paper("paper.yaml")
    (claims,) = (row for row in word_rows(Path("paper"))[0] if row[0] == "Objective as printed")
    assert claims[-2:] == ["5057.88*", "5060.85"]


@needs_latex
@pytest.mark.slow
def test_a_study_alone_gives_a_paper_and_a_file_to_edit(command, paper):
    problems = "problems=classic/sphere,classic/rastrigin,design/spring"
    command("algorithms=de,pso", problems, "dims=2,5", "seeds=3", "budget=600", "out=study")
    assert "edit paper/paper.yaml" in paper("study")
    description = Path("paper/paper.yaml")
    exhibits = yaml.safe_load(description.read_text())["exhibits"]
    assert {own.get("table") or own["figure"] for own in exhibits.values()} == {
        *("settings", "results", "ranking", "tests", "designs"),
        *("ranks", "convergence", "box", "scalability"),
    }
    assert "Rastrigin" in typeset(Path("paper/paper.tex").absolute())
    description.write_text(description.read_text() + "# mine\n")
    assert "optrial paper paper/paper.yaml --out paper" in paper("study", code=2)
    assert description.read_text().endswith("# mine\n")


def test_the_starter_pools_studies_of_the_same_problems_and_keeps_others_apart(tmp_path):
    simulated_study(tmp_path / "a", 2, runs=2)
    simulated_study(tmp_path / "b: more", 3, runs=2)
    simulated_study(tmp_path / "c", 2, runs=2, dim=10)
    text = starter([tmp_path / name for name in ("a", "b: more", "c")], tmp_path / "paper")
    exhibits = parse_description(text, tmp_path / "paper").exhibits
    inputs = [[Path(path).name for path in e.inputs] for e in exhibits if e.kind == "results"]
    assert inputs == [["a", "b: more"], ["c"]]


@pytest.mark.slow
def test_own_algorithms_are_timed_once_from_the_stored_sources(command, paper):
    source = """
        import time

        def slow(fobj, lb, ub, dim):
            while True:
                started = time.process_time()
                while time.process_time() < started + 0.001:
                    pass
                fobj(lb)
        """
    write(Path.cwd(), {"slow.py": source})
    command(
        "algorithms=slow.py,de",
        "problems=classic/sphere",
        "dims=2",
        "seeds=1",
        "budget=100",
        "out=s",
    )
    Path("slow.py").unlink()
    cost = {"table": "complexity", "from": "s", "dims": 10, "evaluations": 100, "repeats": 1}
    write(Path.cwd(), {"paper.yaml": yaml.dump({"exhibits": {"cost": cost}})})
    paper("paper.yaml")
    first = numbers(Path("paper"))
    t0, t1, t2, ratio = (float(first[f"cost/slow/D10/{n}"]) for n in ("T0", "T1", "T2", "ratio"))
    assert t2 >= 0.1 and ratio == pytest.approx((t2 - t1) / t0, rel=0.05)
    paper("paper.yaml")
    assert numbers(Path("paper")) == first


def test_other_inputs_are_pointed_to_paper_yaml(paper):
    write(Path.cwd(), {"results.csv": "a,b"})
    assert "results.csv is not a study folder" in paper("results.csv", code=2)
    assert "gone.yaml does not exist" in paper("gone.yaml", code=2)


def test_a_design_from_the_literature_is_judged_in_the_studys_own_box(command, paper):
    wider = f"problems={{id:{BEAM},bounds:[0.1,12]}}"
    command("algorithms=de", wider, "seeds=1", "budget=200", "out=study")
    deep = {"table": "designs", "from": "study", "literature": {"Deep": {"design": "0.3 4 11 0.3"}}}
    write(Path.cwd(), {"paper.yaml": yaml.dump({"exhibits": {"beam": deep}})})
    paper("paper.yaml")
    assert word_rows(Path("paper"))[0][-1][::2] == ["Feasible", "yes"]
