"""One algorithm's runs on one problem, and the rules by which runs and algorithms are ordered."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stats.analysis import numerics
from stats.analysis.numerics import Floats
from stats.dataset import Dataset, ProblemInfo, natural

_COLUMNS = (
    "value",
    "error",
    "feasible",
    "violation",
    "evaluations",
    "budget",
    "last_improvement",
    "seconds",
    "iterations",
    "trace",
    "first_population_only",
)


class Standing(NamedTuple):
    """How well an algorithm did on a problem. Compared field by field; lower is better."""

    failed_share: float
    infeasible_share: float
    infinite_share: float
    mean_loss: Fraction
    mean_violation: Fraction


def standing(
    loss: Floats, feasible: NDArray[np.bool_], violation: Floats, failed: int = 0
) -> Standing:
    """Judge runs by how many finished, how many are feasible, and then by their mean result."""
    counted = loss[feasible & np.isfinite(loss)]
    infinite = np.sign(loss[feasible & np.isinf(loss)]).sum()
    missed = np.minimum(violation[~feasible], np.finfo(float).max)
    made = len(loss) + failed
    return Standing(
        failed / made,
        len(missed) / made,
        float(infinite) / made,
        numerics.exact_mean(counted) if len(counted) else Fraction(0),
        numerics.exact_mean(missed) if len(missed) else Fraction(0),
    )


class PrintedRow(NamedTuple):
    """What is printed beside a mean, each NaN if it is not: the columns `printed_*` of its row."""

    std: float
    runs: float
    step: float
    best: float
    worst: float
    median: float
    feasible: float
    violation: float
    violation_std: float

    @property
    def rounding(self) -> float:
        """How far the printed mean may be from the true one."""
        return self.step / 2 if self.step > 0 else 0.0


_PRINTED = [f"printed_{name}" for name in PrintedRow._fields]


@dataclass(frozen=True)
class Sample:
    """The finished runs of one algorithm on one problem, best first.

    `loss` is `value` turned so that lower is better. An infeasible run whose violation is not
    stated has an infinite one. `failed` counts the runs that failed. If `printed`, the one value
    is no run but a paper's mean.
    """

    value: Floats
    loss: Floats
    error: Floats
    feasible: NDArray[np.bool_]
    violation: Floats
    evaluations: Floats
    budget: Floats
    last_improvement: Floats
    seconds: Floats
    iterations: Floats
    trace: NDArray[np.int64]
    first_population_only: NDArray[np.bool_]
    failed: int = 0
    printed: PrintedRow | None = None

    def __len__(self) -> int:
        return len(self.value)

    @property
    def made(self) -> int:
        """The number of runs, those that failed included."""
        return len(self) + self.failed

    @property
    def counted(self) -> Floats:
        """The values that may enter a mean: those of feasible runs, if finite."""
        return self.value[self.feasible & np.isfinite(self.value)]

    def standing(self) -> Standing:
        own = standing(self.loss, self.feasible, self.violation, self.failed)
        if (row := self.printed) and row.feasible < row.runs:
            share = (row.runs - row.feasible) / row.runs
            return own._replace(infeasible_share=share, mean_violation=Fraction(row.violation))
        return own


@dataclass(frozen=True)
class ProblemRuns:
    """A problem's samples by algorithm, and how many runs of each failed or are missing.

    `entrants` are the algorithms to rank: those with a sample, and those whose runs all failed
    here but that have results on another problem. `blank` counts the missing runs that a table
    lists without a result, as against those that a study has yet to make. `names` holds the
    seed or name of each run in a sample, and then of each that failed.
    """

    info: ProblemInfo
    samples: Mapping[str, Sample]
    failed: Mapping[str, int]
    missing: Mapping[str, int]
    entrants: Sequence[str]
    blank: Mapping[str, int]
    names: Mapping[str, Sequence[str]]

    def standings(self) -> dict[str, Standing]:
        """Return each entrant's. A printed mean equals a mean of runs that rounds to it."""
        all_failed = Standing(1.0, 0.0, 0.0, Fraction(0), Fraction(0))
        own = {name: sample.standing() for name, sample in self.samples.items()}
        of_runs = [
            own[n].mean_loss for n, s in self.samples.items() if not s.printed and len(s.counted)
        ]
        for name, sample in self.samples.items():
            if sample.printed and len(sample.counted) and of_runs:
                gap, mean = min((abs(mean - own[name].mean_loss), mean) for mean in of_runs)
                if gap < sample.printed.rounding:
                    own[name] = own[name]._replace(mean_loss=mean)
        return {name: own.get(name, all_failed) for name in self.entrants}

    @cached_property
    def places(self) -> dict[str, Floats]:
        """Each run's place in the order of all runs, equal for tied runs.

        Feasible runs come first, by value, then infeasible ones by violation, and then those that
        failed. Rank tests on these places equal rank tests on the values wherever every run is
        feasible. A printed mean is no run, and has no place.
        """
        samples = self.samples.values()
        feasible = np.concatenate([sample.feasible for sample in samples])
        key = np.concatenate([np.where(s.feasible, s.loss, s.violation) for s in samples])
        place = np.unique(key, return_inverse=True)[1] + np.where(feasible, 0.0, len(key))
        ends = np.cumsum([len(sample) for sample in samples])
        finished = dict(zip(self.samples, np.split(place, ends[:-1]), strict=True))
        return {
            name: np.append(finished.get(name, []), [2.0 * len(key)] * self.failed.get(name, 0))
            for name in self.entrants
            if name not in self.samples or not self.samples[name].printed
        }

    @cached_property
    def places_by_run(self) -> dict[str, dict[str, float]]:
        """The same places, each under its run's seed or name."""
        return {
            algorithm: dict(zip(self.names[algorithm], own.tolist(), strict=True))
            for algorithm, own in self.places.items()
        }


def problem_title(label: str, dim: int | None) -> str:
    return label if dim is None else f"{label} (D = {dim})"


def in_order(names: Iterable[str]) -> list[str]:
    """Return the distinct names in the one order that no input order can change."""
    return sorted(set(names), key=natural)


def split_runs(dataset: Dataset) -> list[ProblemRuns]:
    """Group the run table by problem and algorithm, both in natural order."""
    problems = []
    with_results = set(dataset.runs["algorithm"][dataset.runs["status"] == "ok"])
    for info, table in dataset.by_problem():
        columns = {name: table[name].to_numpy() for name in _COLUMNS}
        columns["loss"] = -columns["value"] if info.maximize else columns["value"]
        violation = np.where(np.isnan(columns["violation"]), np.inf, columns["violation"])
        columns["violation"] = np.where(columns["feasible"], 0.0, violation)
        status = table["status"].to_numpy()
        printed = table["printed"].to_numpy()
        figures = table[_PRINTED].to_numpy() if printed.any() else np.empty(0)
        rows_of = table.groupby("algorithm").indices
        samples, names, run = {}, {}, table["run"].to_numpy()
        failed: dict[str, int] = {}
        missing: dict[str, int] = {}
        unplanned = (status == "missing") & np.isnan(columns["budget"])
        blank = Counter(table["algorithm"].to_numpy()[unplanned])
        for algorithm in in_order(rows_of):
            rows = rows_of[algorithm]
            for counts, kind in (failed, "failed"), (missing, "missing"):
                if count := int((status[rows] == kind).sum()):
                    counts[algorithm] = count
            rows, lost = rows[status[rows] == "ok"], rows[status[rows] == "failed"]
            if len(rows):
                keys = [columns["loss"][rows], columns["violation"][rows]]
                rows = rows[np.lexsort([*keys, ~columns["feasible"][rows]])]
                samples[algorithm] = Sample(
                    **{name: data[rows] for name, data in columns.items()},
                    failed=failed.get(algorithm, 0),
                    printed=PrintedRow(*figures[rows[0]].tolist()) if printed[rows[0]] else None,
                )
            names[algorithm] = [*run[rows], *run[lost]]
        entrants = in_order([*samples, *with_results.intersection(failed)])
        problems.append(ProblemRuns(info, samples, failed, missing, entrants, blank, names))
    return sorted(problems, key=lambda runs: (natural(runs.info.label), runs.info.dim or 0))


def rank(standings: Mapping[str, Standing]) -> dict[str, float]:
    """Rank from 1, the best; tied algorithms share the mean of their ranks."""
    ranks: dict[str, float] = {}
    for _, group in groupby(sorted(standings, key=standings.__getitem__), standings.__getitem__):
        tied = list(group)
        ranks |= dict.fromkeys(tied, len(ranks) + (len(tied) + 1) / 2)
    return {name: ranks[name] for name in standings}
