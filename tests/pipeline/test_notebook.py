"""Studies in a real notebook kernel."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tests.pipeline.harness import stored

NOTEBOOK = Path(__file__).parents[2] / "docs/guides/first-study.ipynb"

CELLS = [
    "import numpy as np\nimport optcore, pipeline\nSTEP = 0.5",
    """class Walk(optcore.Algorithm):
    def search(self, evaluator, rng):
        x = evaluator.sample(4, rng)
        while True:
            x = x[evaluator(x).argmin()] + STEP * rng.standard_normal(x.shape)""",
    """def bowl(centre):
    return optcore.Problem(lambda x: np.sum((x - centre) ** 2), [-5, -5], [5, 5], name="bowl")""",
    """def run(centre):
    keys = dict(seeds=2, budget=20, cluster="serial", tracking="off", report=False)
    study = pipeline.run_study(algorithms=[Walk], problems=[bowl(centre)], **keys)
    assert study.runs.best[0] == optcore.minimize(bowl(centre), Walk, 20, seed=1).f""",
]


def execute(notebook, folder):
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def session(folder, *cells):
    return execute(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), folder
    )


@pytest.mark.slow
def test_runs_count_after_a_restart_until_a_global_or_a_closure_changes(tmp_path):
    outputs = session(tmp_path, *CELLS, "run(1)")
    assert any("2/2 runs" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert not any("\x1b" in output.get("text", "") for output in outputs)
    outputs = session(tmp_path, "1 + 1", *CELLS, "run(1)", "STEP = 0.1\nrun(1)", "run(2)")
    plans = "".join(output.get("text", "") for output in outputs)
    assert (plans.count("2 done, 0 to run"), plans.count("0 done, 2 to run")) == (1, 2)
    assert len(stored(tmp_path / "studies/study")) == 6


@pytest.mark.slow
def test_the_manuals_notebook_goes_from_a_class_to_a_table_and_a_figure(tmp_path):
    outputs = execute(nbformat.read(NOTEBOOK, as_version=4), tmp_path)
    shown = [output["data"] for output in outputs if "data" in output]
    assert any(
        "<table" in data.get("text/html", "") and "Drift" in data["text/html"] for data in shown
    )
    assert any("image/png" in data for data in shown)
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert (tmp_path / "studies/drift/report/index.html").is_file()
