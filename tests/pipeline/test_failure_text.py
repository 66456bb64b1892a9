import traceback

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore.user_model.failures import explain
from pipeline.failure_text import cause_pattern, failure_cause
from tests.pipeline.harness import write


def stored(error, at=None, cause=None):
    try:
        raise error from cause
    except BaseException as raised:
        if at is not None:
            explain(raised, np.array([at]))
        return "".join(traceback.format_exception(raised))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (stored(ValueError("no mesh\n\n  see line 3")), "ValueError: no mesh see line 3"),
        (stored(OSError("outer"), cause=KeyError("inner")), "OSError: outer"),
        ("The algorithm last printed:\n    a\n" + stored(MemoryError()), "MemoryError"),
        (
            stored(ExceptionGroup("two", [KeyError(1), OSError("b")])),
            "ExceptionGroup: two (2 sub-exceptions) KeyError: 1 OSError: b",
        ),
        ('Fatal Python error\n  File "a.py"\nWorkerCrashed: it died', "WorkerCrashed: it died"),
        (None, "The run failed."),
    ],
)
def test_the_cause_is_the_last_exception_with_its_whole_message(text, cause):
    assert failure_cause(text) == cause


@pytest.mark.parametrize("message", ["no mesh", "no\nmesh"])
def test_a_models_error_is_named_once_with_its_point(message):
    here, there = (failure_cause(stored(ValueError(message), x)) for x in ([1.5], [-2e-9, 3.0]))
    assert here.startswith("ValueError: no mesh (at x = [1.5];") and here.count("mesh") == 1
    assert here != there and cause_pattern(here) == cause_pattern(there)


def test_causes_that_differ_only_in_numbers_are_of_one_pattern():
    causes = "OSError: step 3 gave -1.5e-3", "OSError: step 12 gave 7", "OSError: step 3 hung"
    assert len(set(map(cause_pattern, causes))) == 2


@given(st.text())
def test_any_text_gives_one_short_line(text):
    for failure in (text, stored(ValueError(text * 20))):
        assert len(failure_cause(failure).splitlines()) == 1 and len(failure_cause(failure)) <= 300


def test_the_terminal_keeps_every_line_of_a_message(project, command):
    code = "import optcore\nclass A(optcore.Algorithm):\n  def search(self, evaluator, rng):\n"
    write(project, {"a.py": code + "    raise ValueError('first\\nsecond')"})
    words = "algorithms=a.py:A", "problems=classic/sphere", "dims=2", "seeds=1", "budget=9"
    assert "seed 1: ValueError: first second\n" in command(*words, code=1).err
