"""What a tuning consists of: each algorithm's space, and the problems for search and test."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from optcore.errors import ConfigError
from optcore.settings import checked
from optcore.wording import counted, listed
from pipeline.config.value_checks import refuse_other_keys
from pipeline.plan.cells import Cell, Plan, PlannedAlgorithm
from pipeline.plan.prepare import PreparedStudy
from pipeline.secret_values import has_secret
from pipeline.tuning.built_in_spaces import SPACES
from pipeline.tuning.space import Categories, Range, SettingSpace
from pipeline.user_code.loader import Loader

_FOR_TRACKING = ("optimum", "maximize", "constrained", "protocol")
_EXAMPLE = "space: {population: {low: 4, high: 400, log: true}, update: [batch, sequential]}"
_FEWEST_PROBLEMS = 2  # on either side


class TuningDesign:
    """A study's plan, read as a tuning. Every mistake is found here, before anything is written.

    Attributes:
        spaces: By label, those of the algorithms that are tuned.
        training: By label, the cells of the untuned algorithm on the search's problems.
        test: The plan of the untuned algorithms on the problems that measure the gain.
        holds_out: Whether those are other problems than the search's.
        seeds: The search's seeds, one for each heat. None of them is the study's own.
    """

    def __init__(self, study: PreparedStudy) -> None:
        assert study.options.tuning
        self.keys, plan = study.options.tuning, study.plan
        algorithms: dict[str, PlannedAlgorithm] = {}
        for cell in plan.cells:
            first = algorithms.setdefault(cell.algorithm.label, cell.algorithm)
            if (first.spec, first.space) != (cell.algorithm.spec, cell.algorithm.space):
                raise ConfigError(
                    f"{first.label} has other settings in part {cell.part} than before it; tune "
                    f"one part at a time, as in parts={cell.part}"
                )
        spaces = {label: read_space(each, study.loader) for label, each in algorithms.items()}
        self.spaces = {label: space for label, space in spaces.items() if space}
        if not self.spaces:
            raise ConfigError(f"there is nothing to tune; give an algorithm a {_EXAMPLE}")
        share = 1 / 3 if self.keys.holdout is None else self.keys.holdout
        held = _held_out(plan.cells, share, self.keys.seed)
        self.holds_out = bool(held)
        searched = [cell for cell in plan.cells if problem_name(cell) not in held]
        self.training = {
            label: [cell for cell in searched if cell.algorithm.label == label]
            for label in self.spaces
        }
        tested = [cell for cell in plan.cells if not held or problem_name(cell) in held]
        self.test: Plan = replace(plan, cells=tested)
        for label, cells in self.training.items():
            if not cells or all(cell.algorithm.label != label for cell in tested):
                raise ConfigError(
                    f"{label} has too few of the problems to hold some out; tune one part at a "
                    "time, or set tuning.holdout=0"
                )
            if tuned_label(label) in algorithms:
                raise ConfigError(f"the label {tuned_label(label)!r} is needed for the result")
        self.seeds = _search_seeds(plan, self.keys.seed, self.keys.runs)

    @property
    def runs(self) -> int:
        """The number of runs in all searches."""
        return self.keys.runs * len(self.spaces)

    def stored_form(self) -> dict[str, Any]:
        """Return the manifest's account of the search."""
        searched = (cell.problem for cells in self.training.values() for cell in cells)
        problems = [
            {"label": label, "dim": dim} | {k: facts[k] for k in _FOR_TRACKING if k in facts}
            for (label, dim), facts in {(p.label, p.dim): p.facts for p in searched}.items()
        ]
        seeds = {"first_seed": self.seeds[0], "last_seed": self.seeds[-1]}
        return {"runs": self.runs, **seeds, "problems": problems}

    def describe(self) -> Iterator[str]:
        """Yield the lines of the printed plan."""
        searched = [cell for cells in self.training.values() for cell in cells]
        yield f"Tuning, with {counted(self.keys.runs, 'run')} for each algorithm"
        for label, space in self.spaces.items():
            ranges = "; ".join(f"{name} {axis}" for name, axis in space.axes.items())
            yield f"  {label:<11} {ranges}"
        yield f"  {'search on':<12}{_problems(searched)}"
        test = _problems(self.test.cells) if self.holds_out else "the same, with fresh seeds"
        yield f"  {'test on':<12}{test}"


def tuned_label(label: str) -> str:
    return f"{label} tuned"


def problem_name(cell: Cell) -> str:
    """Return what a problem is known by in any study and dimension: its id, if that is its own."""
    spec = cell.problem.spec
    return cell.problem.label if spec.arguments or spec.member is not None else spec.id


def read_space(algorithm: PlannedAlgorithm, loader: Loader) -> SettingSpace:
    """Return an entry's own space, or else the built-in one less the settings that it fixes."""
    spec, written = algorithm.spec, algorithm.space
    if written is None:
        if spec.source or spec.id not in SPACES:
            raise ConfigError(
                f"{algorithm.label} has no built-in space, so give its entry one, as in {_EXAMPLE}"
                f"; its settings are {listed(algorithm.settings) or 'none'}. With space: {{}} it "
                "is compared untuned"
            )
        written = {
            name: axis for name, axis in SPACES[spec.id].items() if name not in spec.settings
        }
    if not isinstance(written, dict):
        raise ConfigError(f"the space of {algorithm.label} must be a mapping, as in {_EXAMPLE}")
    axes = {}
    for name, axis in written.items():
        try:
            axes[str(name)] = _read_axis(algorithm, str(name), axis, loader)
        except ConfigError as error:
            raise ConfigError(f"the space of {algorithm.label}, {name}: {error}") from error
    return SettingSpace(axes)


def _read_axis(
    algorithm: PlannedAlgorithm, name: str, axis: Any, loader: Loader
) -> Range | Categories:
    def as_setting(value: Any) -> Any:
        """Return a value in the setting's type. The search skips what is refused for the
        sake of other settings."""
        spec = replace(algorithm.spec, settings=algorithm.spec.settings | {name: value})
        try:
            return loader.algorithm(spec).settings().get(name, value)
        except ConfigError as error:
            if f"setting {name!r}" in str(error):
                raise
            return value

    if has_secret(axis):
        raise ConfigError("it is stored and printed, so it cannot come from the environment")
    if isinstance(axis, list):
        if len(set(map(repr, axis))) < max(len(axis), 2):
            raise ConfigError(f"a list needs two or more values, all different, not {axis!r}")
        for value in axis:
            as_setting(value)
        return Categories(tuple(axis))
    if not isinstance(axis, dict) or not {"low", "high"} <= axis.keys():
        raise ConfigError(f"give a list or a range, as in {{low: 0, high: 1}}, not {axis}")
    refuse_other_keys("key", axis, ("low", "high", "log", "whole"))
    log = checked("log", axis.get("log", False), bool)
    low = checked("low", axis["low"], float, **({"above": 0} if log else {}))
    high = checked("high", axis["high"], float, above=low)
    ends = [as_setting(axis["low"]), as_setting(axis["high"])]
    whole = checked("whole", axis.get("whole", all(type(end) is int for end in ends)), bool)
    if whole:
        return Range(checked("low", low, int), checked("high", high, int), log, whole)
    as_setting(low + (high - low) / math.pi)
    return Range(low, high, log)


def _held_out(cells: list[Cell], share: float, seed: int) -> set[str]:
    """Return evenly spaced problems, so that each of a suite's groups is on both sides."""
    names = list(dict.fromkeys(map(problem_name, cells)))
    count = round(share * len(names))
    if min(count, len(names) - count) < _FEWEST_PROBLEMS:
        return set()
    start = np.random.default_rng(seed).random()
    return {names[int((start + step) * len(names) / count)] for step in range(count)}


def _search_seeds(plan: Plan, seed: int, runs: int) -> range:
    """Return a seed for each heat that the search may have. None is a seed of the test."""
    of_test = set[int]().union(*{cell.seeds for cell in plan.cells})
    first = int(np.random.default_rng(seed).integers(1, 2000)) * 10**6
    while not of_test.isdisjoint(range(first, first + runs)):
        first += runs
    return range(first, first + runs)


def _problems(cells: list[Cell]) -> str:
    return listed(dict.fromkeys(cell.problem.label for cell in cells), 12)
