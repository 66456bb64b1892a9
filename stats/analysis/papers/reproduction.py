"""Each figure that a paper prints, beside ours, with an interval and a verdict."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import product
from typing import cast

import numpy as np
import pandas as pd

from stats.analysis.numerics import Floats
from stats.analysis.papers.prediction_intervals import (
    Fragile,
    Interval,
    mean_interval,
    order_interval,
    skewed_interval,
    skewed_mean_interval,
    spread,
    std_interval,
)
from stats.analysis.per_problem.rank_tests import rank_sum
from stats.dataset import Dataset, ProblemInfo, run_table
from stats.printed_figures import ASSUMED_RUNS, PrintedFigure, read_printed

VERDICTS = ("reproduced", "better", "worse", "inconclusive", "not comparable")
COUNTS = ("last_improvement", "evaluations_to_target")
LEAST_RUNS = 10  # with fewer, the interval of a spread or an extreme would admit anything
LEAST_RUNS_FOR_MEAN = 3
RESOLUTION = 1e-9  # relative to the results; below it, a difference is rounding noise
CLOSE_RATIO = 2  # errors within this factor agree, where the interval can show nothing
FAR_RATIO = 10  # an error this many times the printed one never reproduces it
NOT_RUN = "Not run in this study."
_OVERRIDDEN = "The command line changed the budget, settings or constraint handling."
_OUTCOMES = {1: "a win", 0: "no significant difference", -1: "a loss"}


@dataclass(frozen=True, kw_only=True)
class Rerun:
    """A printed figure and ours.

    `low` and `high` bound what a study of the paper's size would print if it ran our code.
    `verdict` is said of our result, and `reason` is why it is neither of the first three.
    """

    table: str
    algorithm: str
    problem: str
    dim: int | None
    statistic: str
    printed: str
    printed_runs: int | None
    ours: float | None
    low: float | None
    high: float | None
    runs: int
    verdict: str
    reason: str | None
    remarks: list[str]


@dataclass(frozen=True)
class Published:
    """A paper's printed figures, each with ours and a verdict.

    `quoted` has the figures of algorithms that the study does not run, which get no verdict.
    """

    paper: str
    counts: dict[str, int]
    figures: list[Rerun]
    quoted: list[PrintedFigure]

    def finding(self) -> str:
        """Sum the verdicts up in a sentence."""
        absent = sum(figure.reason == NOT_RUN for figure in self.figures)
        reproduced, better, worse, open_, other = (self.counts[verdict] for verdict in VERDICTS)
        return (
            f"Against the figures printed by {self.paper}: {reproduced} reproduced, {better} where "
            f"this study is better, {worse} where it is worse, {open_} inconclusive "
            f"and {other} not comparable"
            + (f" ({absent} of them not run here)." if absent else ".")
        )


def published(dataset: Dataset, alpha: float) -> Published | None:
    """Judge the figures under the study's `report.published`; None if it has none."""
    if not dataset.options.get("published"):
        return None
    paper, printed = read_printed(dataset.options["published"])
    found: dict[tuple[str, str], list[tuple[ProblemInfo, pd.DataFrame]]] = {}
    for info, table in dataset.by_problem():
        for algorithm, runs in table[(table["status"] != "missing") & ~table["printed"]].groupby(
            "algorithm"
        ):
            found.setdefault((algorithm, info.label), []).append((info, runs))

    def cells(algorithm: str, figure: PrintedFigure) -> list[tuple[ProblemInfo, pd.DataFrame]]:
        own = found.get((algorithm, figure.problem), [])
        return [(info, runs) for info, runs in own if figure.dim in (None, info.dim)]

    figures = []
    for figure in (figure for figure in printed if not figure.quoted):
        own, other = cells(figure.algorithm, figure), cells(figure.against or "", figure)
        if len(own) > 1 or len(other) > 1:
            figures.append(_rerun(figure, "Run at several dimensions; the table names none."))
        elif not own or (figure.against and not other):
            figures.append(_rerun(figure))
        elif figure.against:
            figures.append(_judge_test(figure, *own[0], other[0][1], dataset, alpha))
        else:
            figures.append(_judge(figure, *own[0], dataset, alpha))
    counts = Counter(figure.verdict for figure in figures)
    quoted = [figure for figure in printed if figure.quoted]
    return Published(paper, {verdict: counts[verdict] for verdict in VERDICTS}, figures, quoted)


def with_quoted_means(dataset: Dataset, result: Published | None) -> Dataset:
    """Add, as printed rows, the quoted means that can be tested against the study's runs."""
    means = [
        figure
        for figure in (result.quoted if result else [])
        if figure.statistic == "mean" and figure.runs and figure.std is not None
    ]
    rows = []
    for info, figure in product(dataset.problems, means):
        if figure.objection or figure.problem != info.label or figure.dim not in (None, info.dim):
            continue
        value = float(figure.text)
        if figure.errors != (info.measure == "error"):
            if info.optimum is None or info.maximize:
                continue
            value += info.optimum if figure.errors else -info.optimum
        rows.append(
            {"algorithm": figure.algorithm, "problem": info.label, "dim": info.dim, "value": value}
            | {"printed": True, "printed_std": figure.std, "printed_runs": figure.runs}
            | {"printed_step": 2 * figure.rounding}
        )
    if not rows:
        return dataset
    added = run_table(pd.DataFrame(rows).to_dict("series"))
    return replace(dataset, runs=pd.concat([dataset.runs, added], ignore_index=True))


def _rerun(
    figure: PrintedFigure,
    reason: str | None = NOT_RUN,
    *,
    dim: int | None = None,
    ours: float | None = None,
    interval: Interval | None = None,
    runs: int = 0,
    verdict: str = "not comparable",
    remarks: tuple[str, ...] = (),
) -> Rerun:
    low, high = interval or (None, None)
    return Rerun(
        table=figure.table,
        algorithm=figure.algorithm,
        problem=figure.problem,
        dim=dim or figure.dim,
        statistic=figure.statistic,
        printed=figure.text,
        printed_runs=figure.runs,
        ours=ours,
        low=low,
        high=high,
        runs=runs,
        verdict=verdict,
        reason=reason,
        remarks=[*figure.remarks, *remarks],
    )


def _judge(
    figure: PrintedFigure, info: ProblemInfo, runs: pd.DataFrame, dataset: Dataset, alpha: float
) -> Rerun:
    column = "error" if figure.errors else "best"
    sign = -1 if info.maximize and not figure.errors else 1
    usable = runs[runs["feasible"] & np.isfinite(runs[column])]
    usable = usable.iloc[np.argsort(sign * usable[column].to_numpy(), kind="stable")]
    values = usable[column].to_numpy()
    remarks: tuple[str, ...] = ()
    noise = 0.0
    if figure.statistic == "last_improvement":
        values, sign = usable["last_improvement"].dropna().to_numpy(), -1
    elif figure.statistic == "evaluations_to_target":
        values, sign = _evaluations_to_target(usable, info, figure, dataset), 1
        remarks = (f"{len(values)} of {len(runs)} runs reached an error of {figure.target:g}.",)
    elif len(values):
        noise = max(RESOLUTION * abs(float(values.mean())), info.stop_error or 0.0)

    ours, interval = estimate(figure, values, sign, alpha)
    budget = float(usable["budget"].max())
    if interval is not None:
        interval = possible(interval, figure, info, values, budget)
    reason = figure.objection
    if _overridden(figure, info, dataset):
        reason = _OVERRIDDEN
    elif reason is None and len(usable) < len(runs):
        reason = f"{len(runs) - len(usable)} of our runs have no feasible result and are left out."
    elif reason is None and interval is None:
        reason = f"An interval needs at least {_least_runs(figure)} runs."

    verdict = "not comparable"
    if reason is None and interval is not None and ours is not None:
        slack = figure.rounding + noise
        verdict, reason = verdict_on(
            figure, info, values, sign, ours, interval, slack, budget, alpha
        )
    return _rerun(
        figure,
        reason,
        dim=info.dim,
        ours=ours,
        interval=interval,
        runs=len(runs),
        verdict=verdict,
        remarks=remarks,
    )


def verdict_on(
    figure: PrintedFigure,
    info: ProblemInfo,
    values: Floats,
    sign: int,
    ours: float,
    interval: Interval,
    slack: float,
    budget: float,
    alpha: float,
) -> tuple[str, str | None]:
    """Return the verdict on a comparable figure, and the reason if it is inconclusive."""
    printed = float(figure.text)
    if interval[0] - slack <= printed <= interval[1] + slack:
        differs = abs(ours - printed) > slack
        reason = _blind_spot(figure, info, ours, interval, slack, budget) if differs else None
        return "inconclusive" if reason else "reproduced", reason
    if reason := _unseen_tail(figure, values, sign, slack, alpha):
        return "inconclusive", reason
    lower_is_better = sign > 0 or figure.statistic == "std"
    return "better" if (printed > interval[1]) == lower_is_better else "worse", None


def _judge_test(
    figure: PrintedFigure,
    info: ProblemInfo,
    runs: pd.DataFrame,
    against: pd.DataFrame,
    dataset: Dataset,
    alpha: float,
) -> Rerun:
    """Judge a rank-sum test by its outcome for `against`: a win, a loss or neither."""
    size, made = figure.runs or ASSUMED_RUNS, min(len(runs), len(against))
    both = pd.concat([against, runs])
    if not (both["feasible"] & both["value"].notna()).all():
        return _rerun(figure, "Some of our runs have no feasible result.", dim=info.dim, runs=made)
    sign = -1 if info.maximize else 1
    places = {"a": sign * against["value"].to_numpy(), "b": sign * runs["value"].to_numpy()}
    (test,) = rank_sum(places, alpha)
    level = size * (2 * size + 1) / 2
    ours = int(np.sign(test.lead)) if test.p < alpha else 0
    significant = figure.p is not None and figure.p < alpha
    printed = int(np.sign(level - float(figure.text))) if significant else 0
    reason = _OVERRIDDEN if _overridden(figure, info, dataset) else figure.objection
    if reason is None and made < size:
        reason = f"The test needs the paper's {size} runs, since fewer would find less."
    verdict = "reproduced" if ours == printed else "better" if ours > printed else "worse"
    return _rerun(
        figure,
        reason,
        dim=info.dim,
        ours=level - test.lead * size**2,
        runs=made,
        verdict="not comparable" if reason else verdict,
        remarks=(f"Printed: {_OUTCOMES[printed]}. Ours: {_OUTCOMES[ours]}.",),
    )


def _overridden(figure: PrintedFigure, info: ProblemInfo, dataset: Dataset) -> bool:
    labels = filter(None, (figure.algorithm, figure.against))
    cells = (dataset.cells.get((label, info.key)) for label in labels)
    return any(cell is not None and cell.overridden for cell in cells)


def _blind_spot(
    figure: PrintedFigure,
    info: ProblemInfo,
    ours: float,
    interval: Interval,
    slack: float,
    budget: float,
) -> str | None:
    """Say why it proves nothing that the printed figure is inside the interval, if so."""
    printed = float(figure.text)
    if figure.statistic in COUNTS:
        spans = interval[0] <= 1 and interval[1] >= budget
        return "The interval spans the budget." if spans and not _close(ours, printed) else None
    optimum = 0.0 if figure.errors or figure.statistic == "std" else info.optimum
    sign = -1 if info.maximize and not figure.errors and figure.statistic != "std" else 1
    limit = "the optimum"
    if optimum is None:
        if min(ours, printed) < 0:
            return None
        optimum, sign, limit = 0.0, 1, "zero"  # as far as a positive quantity can fall
    ours, printed, *ends = (sign * (value - optimum) for value in (ours, printed, *interval))
    if _close(ours, printed):
        return None
    if min(ends) <= 0:
        return f"The interval reaches {limit}, so it would hold a far smaller error too."
    if ours > FAR_RATIO * (printed + slack):
        return f"The interval is so wide that it holds an error over {FAR_RATIO} times smaller."
    return None


def _unseen_tail(
    figure: PrintedFigure, values: Floats, sign: int, slack: float, alpha: float
) -> str | None:
    """Say why it proves nothing that the printed figure is outside the interval, if so.

    A few runs miss the rare bad ones, or have one that the paper's lack. Either way their interval
    is too narrow to keep its level.
    """
    statistic, size = figure.statistic, figure.runs or ASSUMED_RUNS
    if statistic not in ("mean", "std", "worst"):
        return None
    printed, losses = float(figure.text) * (1 if statistic == "std" else sign), sign * values
    if statistic == "mean" and figure.std:
        low, high = skewed_mean_interval(losses, size, figure.std, alpha)
    else:
        low, high = skewed_interval(losses, cast(Fragile, statistic), size, alpha)
        if len(values) < LEAST_RUNS and not np.ptp(values):
            high = np.inf  # nothing is known of the runs that end elsewhere
    if low - slack <= printed <= high + slack:
        return (
            "It is outside the interval, but rare bad runs in one of the studies would explain it."
        )
    return None


def _close(ours: float, printed: float) -> bool:
    return max(ours, printed) <= CLOSE_RATIO * min(ours, printed)


def _least_runs(figure: PrintedFigure) -> int:
    return LEAST_RUNS_FOR_MEAN if figure.statistic == "mean" else LEAST_RUNS


def estimate(
    figure: PrintedFigure, values: Floats, sign: int, alpha: float
) -> tuple[float | None, Interval | None]:
    """Return our figure and its interval. `values` are in the order of the runs, best first."""
    if len(values) < (2 if figure.statistic == "std" else 1):
        return None, None
    size, enough = figure.runs or ASSUMED_RUNS, len(values) >= _least_runs(figure)
    if figure.statistic == "mean":
        std = None if figure.objection else figure.std
        interval = mean_interval(values, size, std, alpha) if enough or std else None
        return float(values.mean()), interval
    if figure.statistic == "std":
        return spread(values), std_interval(values, size, alpha) if enough else None
    best, worst = (1, size) if sign > 0 else (size, 1)
    ours, rank, size = {
        "best": (values[0], best, size),
        "worst": (values[-1], worst, size),
        "median": (np.median(values), (size + 1) / 2, size),
        "last_improvement": (values[0], 1, 1),  # these two are printed for a single run
        "evaluations_to_target": (np.median(values), 1, 1),
    }[figure.statistic]
    return float(ours), order_interval(values, rank, size, alpha) if enough else None


def possible(
    interval: Interval, figure: PrintedFigure, info: ProblemInfo, values: Floats, budget: float
) -> Interval:
    """Cut off what no run can give: a result beyond the optimum, a count beyond the budget."""
    low, high = -np.inf, np.inf
    optimum = 0.0 if figure.errors else info.optimum
    if figure.statistic in COUNTS:
        low, high = 1, budget
    elif figure.statistic != "std" and optimum is not None:
        if info.maximize and not figure.errors:
            high = max(optimum, values.max())
        else:
            low = min(optimum, values.min())
    return float(max(interval[0], low)), float(min(interval[1], high))


def _evaluations_to_target(
    runs: pd.DataFrame, info: ProblemInfo, figure: PrintedFigure, dataset: Dataset
) -> Floats:
    """Return the count at which each run that reached the target first did so, feasibly."""
    traces, counts = dataset.traces, []
    if traces is None or figure.target is None:
        return np.empty(0)
    for trace in runs["trace"][runs["trace"] >= 0]:
        points, _ = traces.points([trace])
        errors = info.errors(traces.value[points])
        if errors is None:
            break
        reached = errors <= figure.target
        if traces.violation is not None:
            reached &= traces.violation[points] <= 0
        counts += traces.evaluations[points][reached][:1].tolist()
    return np.array(counts, dtype=float)
