"""A model and an algorithm that both use the global generators."""

import importlib.util
import itertools
import random
import subprocess
import sys
from random import seed as python_seed

import numpy as np
import pytest
from numpy.random import seed as numpy_seed

from optcore import Algorithm, Problem, minimize

BOX = [-5] * 3, [5] * 3
needs_torch = pytest.mark.skipif(not importlib.util.find_spec("torch"), reason="needs torch")

MEDDLING = {
    "np.random.seed": lambda: np.random.seed(0),
    "a bound numpy seed": lambda: numpy_seed(0),
    "set_state": lambda: np.random.set_state(np.random.RandomState(0).get_state()),
    "set_bit_generator": lambda: np.random.set_bit_generator(np.random.PCG64(0)),
    "a bound python seed": lambda: python_seed(0),
    "setstate": lambda: random.setstate(random.Random(0).getstate()),
    "draws": lambda: (np.random.normal(size=701), random.gauss(0, 1)),
}


class Walk(Algorithm):
    """Draws an odd number of normal numbers, so that both libraries keep a spare one."""

    size: int = 0

    def search(self, evaluator, rng):
        while True:
            x = np.random.normal(size=3) * random.gauss(0, 0.1)
            evaluator(np.tile(x, (self.size, 1)) if self.size else x)


def points_asked(meddle, start, form, size):
    seen, calls = [], itertools.count()

    def model(x):
        seen.append(x.tobytes())
        if next(calls) >= start:
            meddle()
        return (x**2).sum(axis=-1)

    problem = {
        "point": lambda: Problem(model, *BOX),
        "batch": lambda: Problem(model, *BOX, batch=True),
        "constraint": lambda: Problem(sum, *BOX, model),
        "skip": lambda: Problem(model, *BOX, on_error="skip"),
    }[form]()
    minimize(problem, Walk, (start + 8) * (size or 1), size=size)
    return seen


@pytest.mark.parametrize("form", ["point", "batch", "constraint", "skip"])
@pytest.mark.parametrize("meddle", MEDDLING)
def test_the_algorithm_asks_for_the_same_points_whatever_the_model_does(meddle, form):
    for start, size in (0, 0), (40, 0), (41, 2), (301, 0):
        undisturbed = points_asked(lambda: None, start, form, size)
        assert points_asked(MEDDLING[meddle], start, form, size) == undisturbed


def test_the_callers_own_bit_generator_is_kept_and_protected():
    usual, own = np.random.get_bit_generator(), np.random.PCG64(5)
    np.random.set_bit_generator(own)
    try:
        disturbed = points_asked(MEDDLING["np.random.seed"], 40, "point", 0)
        assert disturbed == points_asked(lambda: None, 40, "point", 0)
        assert np.random.get_bit_generator() is own and own.state == np.random.PCG64(5).state
    finally:
        np.random.set_bit_generator(usual)


def test_waiting_for_torch_neither_imports_it_nor_outlasts_the_run():
    finders, loaded = list(sys.meta_path), "torch" in sys.modules
    minimize(Problem(sum, *BOX), Walk, 50)
    assert (sys.meta_path, "torch" in sys.modules) == (finders, loaded)


TORCH_RUNS = """
import sys, optcore

def noisy(x):
    import torch
    return float(x @ x + torch.randn(1))

problem = optcore.Problem(noisy, [-2, -2], [2, 2], noisy=True)
assert "torch" not in sys.modules
first = optcore.minimize(problem, "de", 1, seed=1).trace.best
import torch
state = torch.get_rng_state()
again, other = (optcore.minimize(problem, "de", 1, seed=seed).trace.best for seed in (1, 2))
assert first == again != other and (state == torch.get_rng_state()).all()
"""


@needs_torch
@pytest.mark.slow
def test_torch_is_seeded_also_when_the_run_first_imports_it():
    subprocess.run([sys.executable, "-c", TORCH_RUNS], check=True)


@needs_torch
@pytest.mark.parametrize("start", [0, 50])
def test_a_model_that_seeds_torch_does_not_make_the_algorithm_repeat_itself(start):
    import torch

    class TorchWalk(Algorithm):
        def search(self, evaluator, rng):
            while True:
                evaluator(torch.rand(3).numpy())

    seen = []

    def model(x):
        seen.append(x.tobytes())
        if len(seen) % 100 > start:
            torch.manual_seed(0)
        return x @ x

    for _ in range(2):
        minimize(Problem(model, *BOX), TorchWalk, 100)
    assert len(set(seen)) == 100 and seen[:100] == seen[100:]
