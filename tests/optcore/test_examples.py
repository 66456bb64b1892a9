import doctest
from importlib import import_module

import pytest


@pytest.mark.parametrize("module", ["optcore.algorithm", "optcore.problem", "optcore.run"])
def test_the_docstring_examples_hold(module):
    outcome = doctest.testmod(import_module(module))
    assert outcome.attempted > 0
    assert outcome.failed == 0
