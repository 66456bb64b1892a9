"""What the readers hand to the analysis: runs, their traces, and the facts known about them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

ProblemKey = tuple[str, int | None]
"""A problem's label and its dimension, which is None where the input does not state it."""

SOLVED_ERROR = 1e-8
"""The error that counts as zero, as in the CEC competitions."""

SOLVED_SHARE = 1e-10
"""The same as a share of the scale of a problem that has units of its own."""

RUN_COLUMNS: dict[str, tuple[Any, Any]] = {
    # name: (type, value where the input does not say). Unknown numbers are NaN.
    "algorithm": (object, None),
    "problem": (object, None),
    "dim": ("Int64", pd.NA),
    "run": (object, "1"),  # the seed or the run's name, as text
    "status": (object, "ok"),  # "ok", "failed", or "missing" (planned, but with no result)
    "value": (float, np.nan),  # the number to compare, see ProblemInfo.measure; NaN unless ok
    "best": (float, np.nan),  # the objective, in the problem's own sense and units
    "error": (float, np.nan),  # the gap to the optimum; negative if clearly better than it
    "feasible": (bool, True),
    "violation": (float, 0.0),  # NaN for an infeasible run whose violation is not stated
    "evaluations": (float, np.nan),
    "budget": (float, np.nan),
    "last_improvement": (float, np.nan),
    "seconds": (float, np.nan),
    "outside_box": (float, np.nan),
    "failed_evaluations": (float, np.nan),
    "iterations": (float, np.nan),
    "first_population_only": (bool, False),  # the budget ended inside the first population
    "value_changed": (object, ""),  # what a second evaluation of the best point found, if not it
    "rounding": (object, ""),  # equal on machines that round alike
    "point": (np.uint64, 0),  # a hash of the best point, or 0 if it is unknown
    "trace": (np.int64, -1),  # the run's number in Dataset.traces, or -1
    # A printed row is no run but a paper's mean of runs, and the only row of its algorithm there.
    "printed": (bool, False),
    "printed_std": (float, np.nan),
    "printed_runs": (float, np.nan),
    "printed_step": (float, np.nan),  # what one unit in the mean's last printed digit is worth
    # A competition's entry has these too. Its `value` is the mean of its feasible runs, and its
    # `violation` the least of all runs.
    "printed_best": (float, np.nan),
    "printed_worst": (float, np.nan),
    "printed_median": (float, np.nan),
    "printed_feasible": (float, np.nan),  # how many runs
    "printed_violation": (float, np.nan),  # the mean of the infeasible runs
    "printed_violation_std": (float, np.nan),
}


def run_table(columns: Mapping[str, Any]) -> pd.DataFrame:
    """Return a table with every column of RUN_COLUMNS, filling in those not given."""
    given = pd.DataFrame(dict(columns)).reset_index(drop=True)
    return pd.DataFrame(
        {
            name: given[name].astype(kind)
            if name in given
            else pd.Series(default, given.index, dtype=kind)
            for name, (kind, default) in RUN_COLUMNS.items()
        }
    )


@dataclass(frozen=True)
class AlgorithmInfo:
    """An algorithm. `family` is its label before a grid was expanded, `varied` its grid point."""

    label: str
    id: str | None = None
    family: str | None = None
    varied: Mapping[str, Any] = field(default_factory=dict)
    facts: Mapping[str, Any] = field(default_factory=dict)  # what the algorithm says of itself
    colour: str | None = None  # as the user chose it
    tuned: Mapping[str, Any] = field(default_factory=dict)  # how its settings were searched for
    # In a variant: the algorithm that it is `of`, its `components`, and those it is `without`.
    ablation: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class ProblemInfo:
    """A problem at one dimension.

    `measure` says what the runs' and traces' `value` holds: the error, or the objective itself
    ("best"). `maximize` says that a higher `value` is better. `note` is a caveat to show wherever
    the results appear, and `centred` marks an optimum (or a component's) at the origin.
    `scale` is the typical first error on a user's problem, which the analysis fills in.
    """

    label: str
    dim: int | None = None
    id: str | None = None
    measure: Literal["error", "best"] = "best"
    maximize: bool = False
    optimum: float | None = None
    constrained: bool = False
    group: str | None = None
    unit: str | None = None
    note: str | None = None
    centred: bool = False
    stop_error: float | None = None
    noisy: bool = False
    own_bounds: bool = False  # a study has replaced its box
    start_points: int = 0  # the points that every first population contains
    seeded_as: str | None = None  # the name that enters its runs' seeds, if not its id
    protocol: Mapping[str, Any] = field(default_factory=dict)  # its suite's rules
    scale: float | None = None

    @property
    def key(self) -> ProblemKey:
        return self.label, self.dim

    @property
    def solved_error(self) -> float:
        """The largest error with which a run has solved the problem."""
        if self.scale is not None:
            return SOLVED_SHARE * self.scale
        return self.stop_error or SOLVED_ERROR

    def errors(self, values: ArrayLike) -> NDArray[np.float64] | None:
        """Turn values of this problem into errors, or return None if the optimum is unknown."""
        values = np.asarray(values, dtype=float)
        if self.measure == "error":
            return None if self.maximize else values
        if self.optimum is None:
            return None
        return self.optimum - values if self.maximize else values - self.optimum


@dataclass(frozen=True)
class CellInfo:
    """What a study planned for one algorithm on one problem."""

    budget: int
    runs: int
    part: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    constraint_handler: Mapping[str, Any] = field(default_factory=dict)
    key: str = ""  # the hash of everything that decides the results but the seed
    overridden: bool = False  # whether the command line changed what a paper's sweep prescribes
    dependencies: Mapping[Any, str] = field(default_factory=dict)  # what its runs read and imported


@dataclass(frozen=True)
class Traces:
    """The convergence traces of many runs, end to end in flat arrays.

    Trace i fills `offsets[i]:offsets[i + 1]` and is never empty. It is a step function of the
    evaluation count that holds its last value to the budget. `value` is on the scale of the run's
    `value`. The last three fields are None where no run recorded them (for `violation`: where it
    is zero throughout), and otherwise NaN at the points that were not recorded.
    """

    offsets: NDArray[np.int64]
    evaluations: NDArray[np.int64]
    value: NDArray[np.float64]
    violation: NDArray[np.float64] | None = None
    mean_fitness: NDArray[np.float64] | None = None
    diversity: NDArray[np.float64] | None = None

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def points(self, traces: ArrayLike) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return where these traces' points are in the flat arrays, and each trace's length."""
        traces = np.asarray(traces, dtype=np.int64)
        starts = self.offsets[traces]
        lengths = self.offsets[traces + 1] - starts
        shift = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
        return np.arange(lengths.sum()) + shift, lengths

    def positions(self, traces: ArrayLike, evaluations: ArrayLike) -> NDArray[np.int64]:
        """Return the flat position in force for each trace (row) at each count (column).

        It is -1 before a trace's first point. `evaluations` must be in ascending order.
        """
        traces, evaluations = np.asarray(traces, dtype=np.int64), np.asarray(evaluations)
        points, lengths = self.points(traces)
        width = len(evaluations) + 1
        slots = np.searchsorted(evaluations, self.evaluations[points])
        slots += np.repeat(np.arange(len(traces)) * width, lengths)
        counts = np.bincount(slots, minlength=len(traces) * width).reshape(-1, width)
        seen = counts.cumsum(axis=1)[:, :-1]
        return np.where(seen > 0, self.offsets[traces][:, None] + seen - 1, -1)

    def at(
        self, traces: ArrayLike, evaluations: ArrayLike, name: str = "value"
    ) -> NDArray[np.float64]:
        """Return field `name` for each trace (row) at each count (column), NaN where unknown."""
        return self.read(self.positions(traces, evaluations), name)

    def read(self, positions: NDArray[np.int64], name: str = "value") -> NDArray[np.float64]:
        """Return field `name` at what `positions` returned."""
        data = getattr(self, name)
        if data is None:
            data = np.broadcast_to(0.0 if name == "violation" else np.nan, self.value.shape)
        return np.where(positions >= 0, data[positions], np.nan)


@dataclass(frozen=True)
class Reading:
    """How one input was understood.

    `roles` says where the algorithm, problem, dim, run and result came from, as in
    {"problem": "column 'fid'"}. `left_out` names what was not used, and `notes` what was assumed.
    """

    input: str
    layout: str
    roles: Mapping[str, str] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Dataset:
    """Everything read from the inputs.

    `runs` has the columns of RUN_COLUMNS and one row per (algorithm, problem, dim, run), failed
    and missing runs included. An ok run's value is never NaN, but may be infinite. An algorithm
    need not have runs on every problem. Rows are sorted by problem, algorithm and run, so the
    order of an input's rows leaves no mark on them.

    `algorithms` and `problems` are in the order to show them. `cells` (keyed by algorithm label
    and problem key), `designs` (the entries of designs.json), `packages` and `options` (the sweep's
    `report` mapping) come from study folders and are otherwise empty. `caveats` are whole sentences
    about the reading itself, for the report to repeat. So are `joining_caveats`, which depend on
    how the runs were divided among the inputs and therefore stay out of stats.json, as do the
    `readings`.
    """

    runs: pd.DataFrame
    algorithms: tuple[AlgorithmInfo, ...]
    problems: tuple[ProblemInfo, ...]
    traces: Traces | None = None
    name: str = "results"
    cells: Mapping[tuple[str, ProblemKey], CellInfo] = field(default_factory=dict)
    designs: tuple[Mapping[str, Any], ...] = ()
    packages: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    caveats: tuple[str, ...] = ()
    joining_caveats: tuple[str, ...] = ()
    readings: tuple[Reading, ...] = ()

    def by_problem(self) -> Iterator[tuple[ProblemInfo, pd.DataFrame]]:
        """Yield each problem with its rows of `runs`."""
        rows = problem_rows(self.runs)
        for problem in self.problems:
            yield problem, self.runs.iloc[rows[problem.key]]


def natural(name: str) -> tuple[list[Any], str]:
    """A sort key that puts f2 before f10."""
    pieces = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


def problem_rows(runs: pd.DataFrame) -> dict[ProblemKey, NDArray[np.intp]]:
    """Return the row positions of each problem in a run table, in order of first appearance."""
    groups = runs.groupby([runs["problem"], runs["dim"].fillna(0)], sort=False).indices
    ordered = sorted(groups.items(), key=lambda group: group[1][0])
    return {(label, int(dim) or None): rows for (label, dim), rows in ordered}


def design_order(entry: Mapping[str, Any], maximize: bool) -> tuple[Any, ...]:
    """A sort key that puts the best of `Dataset.designs` first: by objective, or by violation."""
    design = entry["design"]
    measure = design["objective"] if design["feasible"] else design["violation"]
    sign = -1 if design["feasible"] and maximize else 1
    loss = np.inf if measure is None or np.isnan(measure) else sign * measure
    return not design["feasible"], loss, entry["algorithm"], entry["seed"]
