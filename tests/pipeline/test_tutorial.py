"""The tutorial's files and commands, as they are written."""

import json
import shlex
import shutil
import subprocess

import pytest

from tests.pipeline.harness import Driver, table, write
from tests.pipeline.test_usercode import blocks
from tests.pipeline.tracking.test_dashboard import address, status_of

FILES = {"hunt.py": "python", "hunt.yaml": "yaml", "paper.tex": "latex"}


@pytest.mark.slow
def test_it_leads_from_a_function_to_a_table_in_a_paper(tmp_path):
    write(tmp_path, {name: blocks("guides/tutorial.md", kind)[0] for name, kind in FILES.items()})
    plan, run, dashboard, typeset = map(shlex.split, blocks("guides/tutorial.md", "sh"))
    study = tmp_path / "studies/hunt"

    with Driver(tmp_path, *plan[1:]) as driver:
        assert "Max_iter = iterations (fitted to the budget)" in driver.finish()
    assert not study.exists()
    with Driver(tmp_path, *run[1:]) as driver:
        driver.finish()
    assert [row["status"] for row in table(study)] == ["ok"] * 480
    numbers = json.loads((study / "report/stats.json").read_text())
    assert (numbers["control"], numbers["audit"]) == ("hunt", [])
    with Driver(tmp_path, *dashboard[1:]) as driver:
        assert status_of(address(driver)[1]) == 200

    if not shutil.which(typeset[0]):
        pytest.skip("pdflatex is not installed")
    subprocess.run(typeset, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    assert (tmp_path / "paper.pdf").stat().st_size > 10_000
