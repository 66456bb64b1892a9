import doctest
import re
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/guides/one-run.md"])
def test_the_python_examples_run_and_print_a_result(page, capsys):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    for example in examples:
        exec(example, {})
    assert len(capsys.readouterr().out.splitlines()) == len(examples) > 0


@pytest.mark.parametrize("module", ["optcore.algorithm", "optcore.problem", "optcore.run"])
def test_the_docstring_examples_hold(module):
    outcome = doctest.testmod(import_module(module))
    assert outcome.attempted > 0
    assert outcome.failed == 0
