"""The 57 real-world constrained problems of CEC 2020 (Kumar et al. 2020), and their score."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from optcore.suites.score import Score, ScoredProblem, ScoredRuns
from optcore.suites.suite import Member, Suite, group_of

_DIMS = (
    9, 11, 7, 6, 9, 38, 48, 2, 3, 3, 7, 7, 5, 10, 7, 14, 3, 4, 4, 2, 5, 9, 5, 7, 4, 22, 10, 10, 4,
    3, 4, 5, 30, 118, 153, 158, 126, 126, 126, 76, 74, 86, 86, 30, 25, 25, 25, 30, 30, 30, 59, 59,
    59, 59, 64, 64, 64,
)  # fmt: skip
_GROUPS = {
    "chemical": 7, "process synthesis": 14, "mechanical": 33, "power systems": 44,
    "power electronics": 50, "livestock feed": 57,
}  # fmt: skip
_NOTES = {
    12: "The organisers' code raises x1 - 1 to the power 22, and not 2.",
    13: "The organisers list 26887 as the best value. Their code gives 26887.422 at best.",
    18: "x1 and x2 count sixteenths of an inch. The organisers list 5885.3328 as the best value, "
    "which needs continuous thicknesses; their code gives 6059.7143 at best.",
    22: "The organisers list 0.52576871 as the best value. The exact optimum is 0.52325.",
    28: "The organisers' code minimises the load capacity. They list 14614.136 as the best value, "
    "which needs a fractional number of balls, as in the copies that SASS and sCMAgES ran; their "
    "code gives 16958.202 at best.",
    30: "The organisers list 2.6138841 as the best value, which one entry reports. Their code "
    "gives 2.6585592 at best.",
    44: "The organisers' code never checks the spacing of the last turbine, so there are 91 "
    "constraints where their report has 105.",
    51: "No feasible point exists. The value that the organisers list, 4550.8511, is that of an "
    "infeasible one.",
    54: "The organisers list 4240.5483 as the best value. The exact optimum is 4240.5439.",
    56: "The organisers list 14746.58 as the best value. The exact optimum is 14746.502.",
}

_LARGEST_DIMS = (10, 30, 50, 150)  # of the first four classes of size
_BUDGETS = (100_000, 200_000, 400_000, 800_000, 1_000_000)
_PARTS = {"Best": 0.5, "Mean": 0.3, "Median": 0.2}

Result = tuple[float, float]  # an objective and a violation
_MISSING = (math.nan, math.nan)


def _size_class(dim: int) -> int:
    return bisect_left(_LARGEST_DIMS, dim)


def _results(runs: ScoredRuns) -> dict[str, Result]:
    """Return the best run, the mean and the median run. A run that failed comes last."""
    finished = list(zip(runs.objective.tolist(), runs.violation.tolist(), strict=True))
    ordered = finished + [_MISSING] * runs.failed
    objective, violation = (sum(values) / len(ordered) for values in zip(*ordered, strict=True))
    median = ordered[(len(ordered) - 1) // 2]
    return {"Best": ordered[0], "Mean": (objective, violation), "Median": median}


def _scaled(results: Sequence[Result]) -> list[float]:
    """Place the algorithms' results on one problem between 0, the best, and 1."""
    worst_feasible = max((f for f, v in results if v == 0 and math.isfinite(f)), default=0.0)
    values = [f if v == 0 else worst_feasible + v for f, v in results]
    known = [value for value in values if math.isfinite(value)]
    least, most = min(known, default=0.0), max(known, default=0.0)
    return [(v - least) / (most - least or 1.0) if math.isfinite(v) else 1.0 for v in values]


def _score(problems: Sequence[ScoredProblem]) -> dict[str, dict[str, float]]:
    weights = [_size_class(_DIMS[int(problem.name[1:]) - 1]) + 1 for problem in problems]
    scores = {name: dict.fromkeys(_PARTS, 0.0) for name in problems[0].runs}
    for problem, weight in zip(problems, weights, strict=True):
        results = [_results(problem.runs[name]) for name in scores]
        for part in _PARTS:
            scaled = _scaled([result[part] for result in results])
            for parts, value in zip(scores.values(), scaled, strict=True):
                parts[part] += value * weight / sum(weights)
    for parts in scores.values():
        parts["Score"] = sum(share * parts[part] for part, share in _PARTS.items())
    return scores


SUITE = Suite(
    name="cec2020rw",
    title="CEC 2020 real-world",
    members=[
        Member(f"f{number}", (dim,), group_of(number, _GROUPS), _NOTES.get(number))
        for number, dim in enumerate(_DIMS, 1)
    ],
    by_objective=True,
    runs=25,
    budget=lambda dim: _BUDGETS[_size_class(dim)] if dim else None,
    shares=lambda dim: [tenth / 10 for tenth in range(1, 11)],
    score=Score(
        compute=_score,
        higher_is_better=False,
        description="This is the score of Kumar et al. (2020). On each problem, the algorithms' "
        "best runs, means and median runs are each scaled from 0 for the best to 1 for the worst. "
        "An infeasible result counts as its violation plus the worst feasible objective, and a "
        "missing one is 1. Problems weigh 1 to 5 by their dimension. The score is 0.5 of the "
        "best, 0.3 of the mean and 0.2 of the median, and depends on who takes part.",
    ),
    methods="On the CEC 2020 real-world problems, the violation is the competition's: the mean "
    "over all constraints of max(g, 0), and of abs(h) where that exceeds 1e-4.",
)
