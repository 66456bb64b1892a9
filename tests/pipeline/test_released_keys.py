"""Objects from a notebook keep the keys under which version 0.2.0 stored their runs."""

import sys

import pytest

from optcore import get_algorithm
from pipeline.user_code.objects.fingerprint import Fingerprint

NOTEBOOK = """
import functools

import optcore
from optcore import Algorithm, Problem, get_problem, minimize, setting
from optcore.algorithms.jade import JADE
from optcore.algorithms.pgp import PGP
from optcore.algorithms.pgs_pso import PGSPSO


class Sampling(Algorithm):
    population: int = setting(20, low=2)

    def search(self, evaluator: optcore.Evaluator, rng):
        while True:
            evaluator(evaluator.sample(self.population, rng))


class SmallJADE(JADE):
    population: int = 30


class Swarm(PGSPSO):
    revision = "2"


class Refined(PGP):
    stall = 5
    greedy: bool = True

    def __repr__(self):
        return "mine"


hybrids = [
    optcore.get_algorithm(id) for id in ("hpsode", "pgs_pso", "mhde", "pso_grg", "pgp", "jadegbo")
]


def sphere(x, rng=None):
    return x @ x


def tuned(x):
    inner = get_problem("classic/sphere", 2)
    return minimize(inner, optcore.get_algorithm("de"), 100).f + x[0]


def refusing(x):
    raise optcore.ConfigError(optcore.Result)


plain = Problem(sphere, [-1, -1], [1, 1])
limited = Problem(
    sphere, [0, 0], [4, 4], [sphere], equalities=sphere, precheck=sphere, integers=[0], x0=[1, 1]
)
nested = Problem(tuned, [0], [1], name="nested")
rotated = get_problem("cec2022/f1", 10).with_bounds(-50, 50)
spring = functools.partial(Problem.evaluate, get_problem("design/spring"))
"""

# Computed by version 0.2.0 under Python 3.11.
DIGESTS = {
    "Sampling": "a9b74baa8fdf1842",
    "SmallJADE": "970123db9ac282b3",
    "Swarm": "b71e033b76fa4128",
    "Refined": "3f2b154b415376ad",
    "hybrids": "0fbdc7b017bbcab2",
    "refusing": "21f92d7d218e1dab",
    "plain": "b9124a75b935c763",
    "limited": "dc22f4083acd5e68",
    "nested": "57d2abfc16e4bf27",
    "rotated": "617986925270d689",
    "spring": "7997ad27d2b7fdf3",
}


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="a fingerprint hashes bytecode")
def test_fingerprints_are_those_of_the_release():
    notebook = {"__name__": "__main__"}
    exec(NOTEBOOK, notebook)
    assert {name: Fingerprint(notebook[name]).digest for name in DIGESTS} == DIGESTS


def test_a_newer_setting_counts_once_it_is_changed():
    def digest(source):
        notebook = {"__name__": "__main__"}
        exec(f"from optcore.algorithms.pgp import PGP\nclass Own(PGP): {source}", notebook)
        return Fingerprint(notebook["Own"]).digest

    assert len({digest("pass"), digest("grg = False"), digest("pud = False")}) == 3
    assert (
        Fingerprint(get_algorithm("pgp")).digest
        != Fingerprint(get_algorithm("pgp", pud=False)).digest
    )
