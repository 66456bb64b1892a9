import shutil

import pytest

from optcore import ConfigError, get_algorithm, get_problem, minimize
from optcore.algorithms.adapters.steering import SteeredObjective
from optcore.algorithms.adapters.trial import probes
from tests.optcore.algorithms.foreign.problems import cube, uneven
from tests.optcore.algorithms.foreign.test_octave import write
from tests.pipeline.manual import files

pytestmark = pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")

GUIDE = files("guides/other-languages.md")
CLIMB = GUIDE["climb.c"]


@pytest.fixture(scope="module")
def climb(tmp_path_factory):
    return write(tmp_path_factory.mktemp("c"), {"climb.c": CLIMB})


def test_it_spends_the_budget_follows_the_seed_and_takes_settings(climb):
    first, again, other = (minimize(uneven(), climb, 400, seed) for seed in (1, 1, 2))
    assert first.f == again.f != other.f and first.f < 1e-8 and first.evaluations == 400
    assert minimize(uneven(), climb, 400, step=0.1).f != first.f
    with pytest.raises(ConfigError, match="the nearest is 'step'"):
        get_algorithm(climb, stepp=1)


@pytest.mark.slow
@pytest.mark.parametrize("id", ["cec2017/f5", "cec2017/f22", "classic/sphere"])
def test_points_that_it_evaluates_itself_give_the_same_run(climb, id, monkeypatch):
    problem = get_problem(id, 10)
    assert problem.model.c_function()
    direct = minimize(problem, climb, 6000)
    monkeypatch.setattr(SteeredObjective, "c_function", lambda self: None)
    asked = minimize(problem, climb, 6000)
    assert (direct.f, direct.evaluations) == (asked.f, asked.evaluations)
    assert direct.last_improvement == asked.last_improvement
    assert direct.trace.best.tolist() == asked.trace.best.tolist()


def test_a_crash_fails_only_its_run(tmp_path):
    fragile = CLIMB.replace("step *=", "if (value < 0 && run->lower[0] == -7) abort();\nstep *=")
    file = write(tmp_path, {"fragile.c": fragile})
    from optcore import Problem

    with pytest.raises(RuntimeError, match="crashed with SIGABRT"):
        minimize(Problem(sum, [-7, -7], [1, 1]), file, 400)
    assert minimize(uneven(), file, 400).evaluations == 400


def test_an_error_of_the_compiler_or_its_absence_is_named(tmp_path, monkeypatch):
    file = write(tmp_path, {"broken.c": CLIMB.replace("best = value;", "best = valeu;")})
    with pytest.raises(ConfigError, match=r"does not compile: broken.c:\d+.*valeu.*optrial wrap"):
        get_algorithm(file).prove(cube(2), 100)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    with pytest.raises(ConfigError, match=r"needs a C compiler.*apt install"):
        get_algorithm(write(tmp_path, {"other.c": CLIMB}))


def test_headers_and_their_sources_go_with_it_and_identify_it(tmp_path):
    parts = {
        "a/main.c": '#include "../shared/reach.h"\n' + CLIMB.replace("1.5", "growth()"),
        "shared/reach.h": "double growth(void);",
        "shared/reach.c": '#include "reach.h"\ndouble growth(void) { return 1.5; }',
        "a/other.c": "int main(void) { return 0; }",
    }

    def revision(**changed):
        return get_algorithm(write(tmp_path, parts | changed)).revision

    assert revision() == revision(**{"a/other.c": ""}) != revision(**{"shared/reach.h": " "})
    assert minimize(uneven(), write(tmp_path, parts), 400).f < 1e-8


def test_code_that_falls_silent_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(probes, "PATIENCE", 0.2)
    stuck = '#include <unistd.h>\n#include "optrial.h"\nvoid optrial_search(const optrial_run *r) { pause(); }'  # noqa: E501
    with pytest.raises(ConfigError, match="asked for no point"):
        get_algorithm(write(tmp_path, {"stuck.c": stuck})).prove(cube(2), 100)
