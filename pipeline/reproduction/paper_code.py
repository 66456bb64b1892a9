"""The evaluations and timed runs that a paper's exhibits need, which `stats` cannot make."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import optcore
from optcore.algorithms import is_known
from optcore.behaviour import Behaviour
from optcore.cli.check import faults_of
from optcore.cli.printed_design import read_values
from optcore.errors import ConfigError
from optcore.rounding import feasible_within_rounding
from optcore.suites import locate
from pipeline.reproduction.behaviour import choose_run, replay_behaviours
from pipeline.reproduction.consent import Consent, ask_if_received
from pipeline.reproduction.kept_study import KeptCell, KeptStudy
from pipeline.reproduction.replay import Replay, replaying
from pipeline.thread_limit import limited_threads
from stats.behaviour_keys import BehaviourKeys
from stats.dataset import AlgorithmInfo, CellInfo, ProblemInfo
from stats.paper.study_code import RecomputedDesign
from stats.store.manifest import read_manifest

_BATCH = 100
_WARM_UP = 5000  # evaluations, in which kernels are compiled and libraries loaded


class KeptCode:
    """A `StudyCode`: what is built in comes from optrial, and the rest from the stored sources."""

    def __init__(self, consent: Consent) -> None:
        self._consent = consent

    def behaviours(
        self, studies: Sequence[Path], cells: Sequence[str], keys: BehaviourKeys
    ) -> list[Behaviour]:
        kept = [KeptStudy(folder.resolve()) for folder in studies]
        places = [(study, cell) for study in kept for cell in study.cells]
        runs = [choose_run([p for p in places if p[1].key == key], keys.seed) for key in cells]
        return replay_behaviours(runs, keys, self._consent, "model_calls: ")

    def recompute(
        self, studies: Sequence[Path], problem: ProblemInfo, text: str
    ) -> RecomputedDesign:
        if locate(problem.id or "") and not problem.own_bounds:
            return _recomputed(optcore.get_problem(str(problem.id), problem.dim), text)
        found = _kept(
            studies, self._consent, lambda cell: (cell["problem"], cell["dim"]) == problem.key
        )
        with found as (replay, cell), replay.problem(cell) as built:
            return _recomputed(built, text)

    def evaluation_seconds(self, function: str, dim: int, evaluations: int) -> float:
        problem, rng = optcore.get_problem(function, dim), np.random.default_rng(0)
        points = rng.uniform(problem.lower, problem.upper, (_BATCH, dim))
        with limited_threads(1):
            problem.evaluate(points, rng)
            started = _cpu_seconds()
            for done in range(0, evaluations, _BATCH):
                problem.evaluate(points[: evaluations - done], rng)
            return _cpu_seconds() - started

    def run_seconds(
        self,
        studies: Sequence[Path],
        algorithm: AlgorithmInfo,
        cell: CellInfo,
        function: str,
        dim: int,
        evaluations: int,
        repeats: int,
    ) -> float:
        problem = optcore.get_problem(function, dim)
        problem.details = replace(problem.details, stop_error=None)  # a solved run goes on
        if is_known(algorithm.id or ""):
            built = optcore.get_algorithm(str(algorithm.id), **cell.settings)
            return _mean_seconds(problem, built, evaluations, repeats)
        found = _kept(studies, self._consent, lambda own: own["key"] == cell.key)
        with found as (replay, kept), replay.loaded(kept) as (_, built):
            return _mean_seconds(problem, built, evaluations, repeats)


@contextmanager
def _kept(
    studies: Sequence[Path], consent: Consent, wanted: Callable[[dict[str, Any]], bool]
) -> Iterator[tuple[Replay, KeptCell]]:
    """Give the first such cell of these studies, with its study's sources restored."""
    for folder in studies:
        if key := next((c["key"] for c in read_manifest(folder)["cells"] if wanted(c)), None):
            study = KeptStudy(folder.resolve())
            cell = study.by_key[key]
            ask_if_received(study, [cell], consent)
            with replaying(study, cells=[cell]) as replay:
                yield replay, cell
            return
    raise ConfigError("no study among the inputs has the problem's code under that label")


def _recomputed(problem: optcore.Problem, text: str) -> RecomputedDesign:
    values = read_values(text)
    x = problem.encode(values)
    printed = [values[name] for name in problem.space.names] if isinstance(values, dict) else values
    with np.errstate(all="ignore"):
        design, faults = problem.describe(x), faults_of(problem, x)
    # The search takes many evaluations, which a user's model may not afford.
    doubtful = not (design["feasible"] or faults or problem.functions)
    nearly = doubtful and len(problem.space.discrete) < problem.dim
    nearly = nearly and feasible_within_rounding(problem, x, printed)
    texts = dict(zip(problem.space.names, printed, strict=True))
    return RecomputedDesign(texts, design, faults, nearly)


def _mean_seconds(
    problem: optcore.Problem, algorithm: optcore.Algorithm, evaluations: int, repeats: int
) -> float:
    """Return a run's CPU time, scaled to the whole budget if the algorithm stops before that."""
    with limited_threads(1):
        optcore.minimize(problem, algorithm, min(evaluations, _WARM_UP), 0)
        started = _cpu_seconds()
        runs = [optcore.minimize(problem, algorithm, evaluations, s + 1) for s in range(repeats)]
        return (_cpu_seconds() - started) * evaluations / sum(run.evaluations for run in runs)


def _cpu_seconds() -> float:
    """Return the CPU time so far, with that of ended children, such as a compiled algorithm."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
