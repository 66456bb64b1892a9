"""The behaviour of stored runs, from replays that are proved to be those runs."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pyarrow.compute as pc

from optcore.behaviour import Behaviour
from optcore.errors import ConfigError
from optcore.run import most_evaluations, run_trial
from optcore.running.behaviour_recorder import USUAL_GENERATION, BehaviourRecorder
from optcore.wording import counted, listed, with_type
from pipeline.credentials import redact
from pipeline.plan.cells import ProblemSpec
from pipeline.reproduction.comparison import Row, arithmetic_differences, compare_run
from pipeline.reproduction.consent import Consent, ask_if_received
from pipeline.reproduction.kept_study import KeptCell, KeptStudy
from pipeline.reproduction.replay import Replay, replaying
from pipeline.sources.settings import read_spec
from stats.behaviour_keys import BehaviourKeys
from stats.store.schema import OK

_SIDE = 40  # of the grid behind a search history


@dataclass(frozen=True)
class ChosenRun:
    """A stored run that is to be replayed, with its whole `row`."""

    study: KeptStudy
    cell: KeptCell
    row: Row

    def __str__(self) -> str:
        return self.cell.describe(self.row["seed"])

    @property
    def own_model(self) -> bool:
        """Whether its problem is a user's code."""
        index = self.study.index
        return read_spec(ProblemSpec, index.specs[index.cells[self.cell.key][1]]).in_python

    def model_calls(self, keys: BehaviourKeys) -> int:
        if not self.own_model:
            return 0
        return calls_of_replay(self.cell.budget, _facts(self.study, self.cell), keys)


def choose_run(cells: Sequence[tuple[KeptStudy, KeptCell]], seed: int | None) -> ChosenRun:
    """Return the run with this seed, or else the median one, of a cell that studies may share.

    Runs are in the order of the feasibility rules, then of their evaluations, then of their seeds.
    Of two in the middle, the first is taken.
    """
    found = {}
    for study, cell in reversed(cells):
        sign = -1 if _facts(study, cell).get("maximize") else 1
        runs = study.runs.filter((pc.field("key") == cell.key) & (pc.field("status") == OK))
        for place, row in enumerate(runs.to_pylist()):
            if row["seed"] in cell.seeds:
                value = sign * row["best"] if row["error"] is None else row["error"]
                order = _last_if_nan(row["violation"]), _last_if_nan(value), row["evaluations"]
                found[row["seed"]] = (*order, row["seed"]), study, cell, runs.slice(place, 1)
    if not found or seed not in (None, *found):
        cell = cells[0][1]
        which = f"{cell.algorithm} on {cell.problem}" if seed is None else cell.describe(seed)
        raise ConfigError(f"there is no finished run of {which}")
    if seed is None:
        seed = sorted(found, key=lambda seed: found[seed][0])[(len(found) - 1) // 2]
    _, study, cell, run = found[seed]
    return ChosenRun(study, cell, next(study.tables(runs=run)).to_pylist()[0])


def calls_of_replay(budget: int, problem_facts: dict[str, Any], keys: BehaviourKeys) -> int:
    """Return the most points at which one replay evaluates a user's problem."""
    contours = _SIDE**2 if _has_contours(keys, own_model=True) else 0
    return most_evaluations(budget, bool(problem_facts.get("noisy"))) + contours


def check_model_calls(calls: Sequence[int], keys: BehaviourKeys, key: str) -> None:
    """Refuse replays whose calls are more than permitted. `key` is what a number is to follow."""
    if (total := sum(calls)) > keys.model_calls:
        permitted = f", and {keys.model_calls:,} are permitted" if keys.model_calls else ""
        raise ConfigError(
            f"replaying {counted(sum(map(bool, calls)), 'run')} calls your model up to {total:,} "
            f"times{permitted}; to permit that, set {key}{total}"
        )


def replay_behaviours(
    runs: Sequence[ChosenRun], keys: BehaviourKeys, consent: Consent, key: str
) -> list[Behaviour]:
    """Replay the runs, after every check that can be made without calling a model.

    `key` is as for `check_model_calls`.
    """
    for run in runs:
        if change := run.row["value_changed"]:
            raise ConfigError(
                f"{run} cannot be replayed, since its problem did not repeat itself: {change}"
            )
    check_model_calls([run.model_calls(keys) for run in runs], keys, key)
    by_study = {run.study: [own for own in runs if own.study is run.study] for run in runs}
    for study, own in by_study.items():
        ask_if_received(study, [run.cell for run in own], consent)
    found = {}
    for study, own in by_study.items():
        with replaying(study, cells=[run.cell for run in own]) as replay:
            recorders = [_recorder(replay, run, keys) for run in own]
            for run, recorder in zip(own, recorders, strict=True):
                found[id(run)] = _replayed(replay, run, recorder, keys)
    return [found[id(run)] for run in runs]


def _recorder(replay: Replay, run: ChosenRun, keys: BehaviourKeys) -> BehaviourRecorder:
    with _about(run), replay.loaded(run.cell) as (problem, algorithm):
        if keys.contours and problem.permutation:
            raise ConfigError("a permutation has no contours")
        population = algorithm.size_of_first_population(problem.dim) or 0
        size = keys.generation or (population if population > 1 else USUAL_GENERATION)
        seen = problem.for_run(run.row["seed"])
        return BehaviourRecorder(seen, run.row["evaluations"], size, keys.variables)


def _replayed(
    replay: Replay, run: ChosenRun, recorder: BehaviourRecorder, keys: BehaviourKeys
) -> Behaviour:
    cell, seed = run.cell, run.row["seed"]
    with _about(run), replay.loaded(cell) as (problem, algorithm):
        result = run_trial(
            problem,
            algorithm,
            cell.budget,
            seed,
            cell.constraint_handler,
            on_start=lambda evaluator: evaluator.observe(recorder),
        )
        if isinstance(difference := compare_run(run.row, result, problem.sign, exact=True), str):
            causes = arithmetic_differences(run.row) + run.study.other_programs(cell, algorithm)
            raise ConfigError(
                f"the replay is not the stored run, so it is not drawn: {difference}. "
                + (
                    f"What has changed is that {listed(causes)}; run the study into a new folder "
                    "here, or draw it where it ran"
                    if causes
                    else "The machine and the packages are alike, so the code depends on something "
                    "that the seed does not fix, such as the time, threads or an earlier run"
                )
            )
        behaviour = recorder.finish(seed, result.x)
        if _has_contours(keys, run.own_model) and problem.dim > 1 and not problem.permutation:
            return recorder.with_landscape(behaviour, result.x, _SIDE)
        return behaviour


def _has_contours(keys: BehaviourKeys, own_model: bool) -> bool:
    return "history" in keys.panels and (not own_model if keys.contours is None else keys.contours)


@contextmanager
def _about(run: ChosenRun) -> Iterator[None]:
    try:
        yield
    except ConfigError as error:
        raise ConfigError(redact(f"{run}: {error}")) from error
    except (Exception, SystemExit) as error:  # of the study's own code
        raise ConfigError(redact(f"{run} fails here: {with_type(error)}")) from error


def _facts(study: KeptStudy, cell: KeptCell) -> dict[str, Any]:
    problems = study.manifest["problems"]
    return next(p for p in problems if (p["label"], p["dim"]) == (cell.problem, cell.dim))


def _last_if_nan(value: float) -> float:
    return math.inf if math.isnan(value) else value
