"""The centre-bias audit (Kudela 2022): does moving the optimum off the origin spoil results?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import stats

from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import in_order
from stats.dataset import SOLVED_ERROR

THRESHOLD = 10.0
_SUFFIX = "_shifted"


@dataclass(frozen=True)
class ErrorRatio:
    """Mean errors on a function and its shifted twin. Both are floored before dividing."""

    problem: str
    dim: int | None
    unshifted: float
    shifted: float
    ratio: float


@dataclass(frozen=True)
class Bias:
    """One algorithm's error ratios, and whether their geometric mean shows a centre bias."""

    geometric_mean: float
    flagged: bool
    ratios: list[ErrorRatio]


@dataclass(frozen=True)
class BiasAudit:
    """The centre bias of each algorithm, with the limits by which it was judged."""

    floor: float
    threshold: float
    algorithms: dict[str, Bias]


def bias_audit(problems: Sequence[ProblemResult]) -> BiasAudit | None:
    """Audit every algorithm that ran on some NAME and on NAME_shifted; None if none did."""
    ratios: dict[str, list[ErrorRatio]] = {}
    by_label = {(result.problem, result.dim): result for result in problems}
    by_id = {(result.info.id, result.dim): result for result in problems}
    for result in problems:
        twin = by_label.get((result.problem + _SUFFIX, result.dim))
        if twin is None and result.info.id:
            twin = by_id.get((result.info.id + _SUFFIX, result.dim))
        if twin is None:
            continue
        floor = max(result.info.solved_error, twin.info.solved_error) or SOLVED_ERROR
        for name in result.summary.keys() & twin.summary.keys():
            unshifted, shifted = _mean_error(result, name), _mean_error(twin, name)
            if unshifted is not None and shifted is not None:
                ratio = max(shifted, floor) / max(unshifted, floor)
                entry = ErrorRatio(result.problem, result.dim, unshifted, shifted, ratio)
                ratios.setdefault(name, []).append(entry)
    audited = {}
    for name in in_order(ratios):
        mean = float(stats.gmean([entry.ratio for entry in ratios[name]]))
        flagged = mean > THRESHOLD and not math.isclose(mean, THRESHOLD)
        audited[name] = Bias(mean, flagged, ratios[name])
    return BiasAudit(SOLVED_ERROR, THRESHOLD, audited) if audited else None


def _mean_error(result: ProblemResult, algorithm: str) -> float | None:
    mean = result.summary[algorithm].mean
    error = None if mean is None else result.info.errors(mean)
    return None if error is None else float(error)
