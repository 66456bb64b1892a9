import doctest
from importlib import import_module

import pytest


@pytest.mark.parametrize("module", ["algorithm", "problem", "problems", "run"])
def test_the_docstring_examples_hold(module):
    outcome = doctest.testmod(import_module(f"optcore.{module}"))
    assert outcome.attempted > 0
    assert outcome.failed == 0
