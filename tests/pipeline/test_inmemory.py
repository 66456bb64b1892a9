"""Objects from a notebook's cells: what their revision follows, and that their copies behave."""

import json
import os
import pickle
import random
import subprocess
import sys
from textwrap import dedent

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import ConfigError, get_problem
from pipeline.user_code.objects.cloudpickle_internals import Copier
from pipeline.user_code.objects.fingerprint import Fingerprint
from pipeline.user_code.objects.packing import pack
from tests.pipeline.harness import write

#: Each cell defines `thing`, whose behaviour depends on the 7 in it.
CELLS = {
    "code": "def thing(x): return x + 7",
    "nested code": "def thing(x): return [(lambda: x + 7)() for _ in 'a'][0]",
    "default": "def thing(x, k=7): return x + k",
    "keyword default": "def thing(x, *, k=7): return x + k",
    "global": "K = 7\ndef thing(x): return x + K",
    "global of a helper": "K = [7]\ndef k(): return K[0]\ndef thing(x): return x + k()",
    "global in a generator": "K = 7\ndef thing(x): return sum(x + K for _ in 'a')",
    "closure": "thing = (lambda k: lambda x: x + k['a'])({'a': 7})",
    "attribute of a function": "def thing(x): return x + thing.k\nthing.k = 7",
    "middle of a long array": """
        import numpy as np
        A = np.zeros((300, 300)); A[150, 150] = 7
        def thing(x): return x + A.sum()
    """,
    "data frame": """
        import pandas as pd
        T = pd.DataFrame({"name": ["a", "b"], "load": [7, 0]})
        def thing(x): return x + T["load"].sum()
    """,
    "set of words": "S = {'a', 'b', 'c', 'd', '7'}\ndef thing(x): return x + int(min(S))",
    "set in the code": "thing = lambda x: x + sum(k for k in range(9) if str(k) in {'a', '7'})",
    "partial": "import functools, operator\nthing = functools.partial(operator.add, 7)",
    "cached function": """
        import functools
        @functools.lru_cache(5)
        def k(): return 7
        def thing(x): return x + k()
    """,
    "decorated function": """
        import functools
        def twice(f): return functools.wraps(f)(lambda x: f(x) * 2 / 2)
        @twice
        def thing(x): return x + 7
    """,
    "recursion": "def a(n): return b(n - 1) if n else 7\ndef b(n): return a(n)\n"
    "def thing(x): return x + a(2)",
    "compiled function": """
        import numba
        K = 7
        @numba.njit
        def k(): return K
        def thing(x): return x + k()
    """,
    "method of a base": """
        import abc, functools
        class Base(abc.ABC):
            @functools.cached_property
            def k(self): return 7
        class Model(Base):
            def __call__(self, x): return x + super().k
        thing = Model()
    """,
    "state of an instance": """
        import dataclasses, enum
        class Kind(enum.Enum): A = 0
        @dataclasses.dataclass
        class Model:
            k: float
            kind: Kind = Kind.A
            log: list[str] = dataclasses.field(default_factory=list)
            def f(self, x): return x + dataclasses.replace(self).k + self.kind.value
        thing = Model(7).f
    """,
    "default of a setting": """
        import optcore
        class Mine(optcore.Algorithm):
            k: int = optcore.setting(7, low=1)
            def search(self, evaluator, rng): pass
        def thing(x): return x + optcore.get_algorithm(Mine).k
    """,
    "problem": """
        import optcore
        problem = optcore.Problem(lambda x: x[0] + 7, [0], [9])
        def thing(x): return problem.evaluate([x]).f[0]
    """,
}


def defined(cell, name="<cell>"):
    namespace = {"__name__": "__main__"}
    exec(compile(dedent(cell), name, "exec"), namespace)
    return namespace


def revision(cell, name="<cell>"):
    return Fingerprint(defined(cell, name)["thing"]).digest


def copy(thing):
    return pickle.loads(Copier().dumps(thing))


@pytest.mark.parametrize("cell", CELLS.values(), ids=CELLS)
def test_the_revision_follows_whatever_changes_the_result_and_the_copy_agrees(cell):
    changed = cell.replace("7", "8")
    assert revision(cell) != revision(changed)
    moved = f"# a comment\nunused = 3\n\n{dedent(cell)}"
    assert revision(cell) == revision(moved, "<another cell>")
    assert [copy(defined(each)["thing"])(1) for each in (cell, changed)] == [8, 9]


def test_the_revision_is_the_same_in_another_session():
    script = (
        "import json; from tests.pipeline.test_inmemory import CELLS, revision\n"
        "print(json.dumps({name: revision(cell) for name, cell in CELLS.items()}))"
    )
    env = os.environ | {"PYTHONHASHSEED": "12345", "PYTHONPATH": os.pathsep.join(sys.path)}
    there = json.loads(subprocess.check_output([sys.executable, "-c", script], env=env))
    assert there == {name: revision(cell) for name, cell in CELLS.items()}


def test_copying_and_calling_leave_the_revision_alone():
    for name in ("state of an instance", "default of a setting", "data frame", "cached function"):
        thing = defined(CELLS[name])["thing"]
        before = Fingerprint(thing).digest
        copy(thing)(1), thing(1)
        assert Fingerprint(thing).digest == before, name


DATA = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.text()
    | st.binary(),
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=6,
)


@given(DATA, DATA)
def test_data_has_the_same_revision_exactly_if_it_is_written_the_same(one, other):
    assert Fingerprint(one).digest == Fingerprint(copy(one)).digest
    assert (Fingerprint(one).digest == Fingerprint(other).digest) == (repr(one) == repr(other))


def test_a_built_in_problem_is_the_same_after_it_has_been_used():
    problem, design = get_problem("truss/10"), [[10.0] * 10]
    before, expected = Fingerprint(problem).digest, problem.evaluate(design)
    assert Fingerprint(problem).digest == before
    assert copy(problem).evaluate(design).g.tolist() == expected.g.tolist()


def test_loading_a_copy_does_not_freeze_the_originals_globals():
    cell = defined("K = 1\nclass Mine:\n    def k(self): return K")
    other = copy(cell["Mine"])
    cell["K"] = 2
    assert (cell["Mine"]().k(), other().k()) == (2, 1)


def test_a_compiled_function_is_compiled_anew_and_keeps_its_signature():
    cell = defined(
        "import numba\nK = 1\n@numba.njit('float32(float32)')\ndef thing(x): return x + K"
    )
    cell["K"] = 2
    assert copy(cell["thing"])(0.1) == np.float32(np.float32(0.1) + 2.0)


def test_functions_of_the_global_generators_still_draw_from_them():
    cell = (
        "from random import gauss\nfrom numpy.random import rand\nthing = lambda: (gauss(), rand())"
    )
    before, thing = revision(cell), copy(defined(cell)["thing"])
    random.seed(1), np.random.seed(1)
    assert thing() == (random.Random(1).gauss(), np.random.RandomState(1).rand())
    assert revision(cell) == before


@pytest.mark.parametrize(
    "cell",
    [
        "import loads.wind\ndef thing(x): return x + loads.wind.k()",
        "from loads.wind import k\ndef thing(x): return x + k()",
        "def thing(x):\n    from loads import wind\n    return x + wind.k()",
    ],
)
def test_the_users_own_modules_count_as_they_are_in_memory(tmp_path, monkeypatch, cell):
    write(tmp_path, {"loads/wind.py": "K = 7\ndef k(): return K"})
    monkeypatch.syspath_prepend(tmp_path)
    try:
        before = revision(cell)
        sys.modules["loads.wind"].K = 8
        assert revision(cell) != before
    finally:
        del sys.modules["loads"], sys.modules["loads.wind"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("import threading\nL = threading.Lock()\ndef thing(): return L", "lock"),
        ("import __main__\ndef thing(): return __main__.K", "__main__ as a whole"),
        ("class One:\n    def __reduce__(self): return 'thing'\nthing = One()", "by its name"),
    ],
)
def test_what_cannot_be_copied_is_refused_in_one_line(tmp_path, cell, cause):
    with pytest.raises(ConfigError, match=f"^mine cannot be copied.*{cause}.*FILE.py:mine'$"):
        pack(defined(cell)["thing"], "mine", tmp_path)
