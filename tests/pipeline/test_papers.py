"""The sweeps that rerun papers."""

import json
from collections import defaultdict

import pytest

from pipeline.cli import main
from pipeline.config.overrides import parse_overrides
from pipeline.plan.prepare import prepare
from pipeline.user_code.loader import Loader
from stats.printed_figures import read_printed
from tests.validation import paper_tables

PAPERS = ["shahrouzi2026", "ravan2026", "salgotra2024", "varaee2021", "zraqou2026"]


def planned(*words):
    prepared = prepare(parse_overrides(words), Loader({}))
    return prepared.config, prepared.plan


@pytest.mark.parametrize("paper", PAPERS)
def test_each_printed_figure_has_one_cell_with_the_papers_run_count(paper):
    config, plan = planned(f"+sweep={paper}")
    assert not any("[" in cell.problem.label for cell in plan.cells)
    cells = defaultdict(list)
    for cell in plan.cells:
        for dim in (None, cell.problem.dim):
            cells[cell.algorithm.label, cell.problem.label, dim].append(cell)
    _, figures = read_printed(config.values["report"]["published"])
    for figure in figures:
        place = figure.problem, figure.dim
        assert not (figure.quoted and cells[figure.algorithm, *place])
        label = config.values["report"]["control"] if figure.quoted else figure.algorithm
        (cell,) = cells[label, *place]
        assert figure.runs in (None, len(cell.seeds))
    for table in config.values["report"]["published"]["tables"]:
        for note in table.get("notes", []):
            assert set(note.get("algorithms", [])) <= table["figures"].keys()
            assert set(note.get("problems", [])) <= {figure.problem for figure in figures}


@pytest.mark.parametrize(
    ("override", "changed"),
    [
        ("seeds=3", set()),
        ("algorithms=[pso]", set()),
        ("budget=7000", {("hpsode", "belleville"), ("pso", "belleville")}),
        ("algorithm.pso.c1=1", {("pso", "belleville"), ("pso", "vessel")}),
    ],
)
def test_only_cells_that_an_override_really_changes_are_marked(override, changed):
    _, plan = planned("+sweep=shahrouzi2026", "parts=[belleville,vessel]", override)
    assert {(cell.algorithm.label, cell.part) for cell in plan.cells if cell.overridden} == changed


def test_a_paper_sweep_ends_in_verdicts(tmp_path, capsys):
    words = "+sweep=shahrouzi2026 parts=[vessel] seeds=4 algorithm.pso.c1=1 cluster=serial"
    assert main([*words.split(), "tracking=off", f"out={tmp_path}"]) == 0
    figures = json.loads((tmp_path / "report/stats.json").read_text())["published"]["figures"]
    means = {f["algorithm"]: f for f in figures if f["runs"] and f["statistic"] == "mean"}
    assert (means["hpsode"]["printed"], means["hpsode"]["reason"]) == ("6249.2896", None)
    assert 6059.7 < means["hpsode"]["ours"] < means["hpsode"]["high"]
    assert "command line changed" in means["pso"]["reason"]
    page = (tmp_path / "report/index.html").read_text()
    assert "6249.2896" in page
    assert "Co-PSO" in page

    capsys.readouterr()
    paper_tables.main(str(tmp_path))
    tables = capsys.readouterr().out
    assert "| Table 4 | design/pressure_vessel | HPSODE | mean | 6249.2896 |" in tables
    assert "| 4 | The command line changed" in tables
