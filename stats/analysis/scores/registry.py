"""The scores that benchmark suites define for themselves, and what limits them."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.cec_score import CecScore, cec2017_score, cec2020_score
from stats.analysis.scores.checkpoint_errors import CheckpointErrors, checkpoint_errors
from stats.analysis.scores.competition import Field, field
from stats.analysis.scores.digits_score import DigitsScore, digits_score
from stats.analysis.scores.runtime_distribution import RuntimeDistribution, runtime_distributions
from stats.analysis.scores.success_rates import Rates, success_rates
from stats.analysis.scores.u_score import DIGITS, UScore, u_score
from stats.dataset import Dataset
from stats.suites import SUITES


@dataclass(frozen=True, kw_only=True, repr=False)
class SuiteScores:
    """An Analysis inherits these fields. Each score is a key of stats.json, None if it has no data.

    `fields` has what each suite's competition would score, by the suite's name.
    """

    u_score: dict[str, float] | None
    cec2020_score: CecScore | None
    cec2020_early_score: CecScore | None
    cec2019_score: DigitsScore | None
    cec2017_score: CecScore | None
    cec2006_rates: list[Rates] | None
    bbob_runtimes: list[RuntimeDistribution] | None
    u_details: UScore | None = dataclasses.field(metadata=NOT_IN_JSON)
    fields: dict[str, Field] = dataclasses.field(metadata=NOT_IN_JSON)
    checkpoint_errors: list[CheckpointErrors] = dataclasses.field(metadata=NOT_IN_JSON)
    suite_caveats: list[str] = dataclasses.field(metadata=NOT_IN_JSON)


def suite_scores(problems: Sequence[ProblemResult], dataset: Dataset) -> SuiteScores:
    fields = {name: found for name, suite in SUITES.items() if (found := field(problems, suite))}
    u = u_score(problems, dataset.traces)
    return SuiteScores(
        u_score=u.scores if u and u.scores else None,
        cec2020_score=cec2020_score(problems, "cec2020"),
        cec2020_early_score=cec2020_score(problems, "cec2020_early"),
        cec2019_score=digits_score(fields.get("cec2019")),
        cec2017_score=cec2017_score(problems),
        cec2006_rates=success_rates(fields.get("cec2006")),
        bbob_runtimes=runtime_distributions(problems, dataset.traces),
        u_details=u,
        fields=fields,
        checkpoint_errors=list(checkpoint_errors(problems, dataset.traces)),
        suite_caveats=list(_caveats(problems, u)),
    )


def _caveats(problems: Sequence[ProblemResult], u: UScore | None) -> Iterator[str]:
    """What a reader must know before setting these results beside a competition's."""
    present = {(result.info.id or result.problem, result.dim) for result in problems}
    ids = {id for id, _ in present}
    if "cec2022/f9" in ids:
        yield (
            "On cec2022/f9 the errors published for the competition's winner, EA4eig (185.50 at "
            "D = 10, 165.34 at D = 20), are local minima outside the box, and no fair target. "
            "Inside it the same search ends at 229.28 and 180.78."
        )
    if u and u.rounded and _order(u.scores) != _order(u.rounded):
        yield (
            f"The order by U-score changes when all errors are rounded to {DIGITS} digits, so it "
            "depends on how many digits each input has. Compare new runs with published ones by "
            "the rounded score."
        )
    if "cec2020/f4" in ids or present & {("cec2020/f6", 5), ("cec2020/f6", 15)}:
        yield (
            "CEC 2020 has two editions, which differ in F4, and in F6 at D = 5 and 15. The "
            "competition's entries (IMODE, AGSK and j2020) ran the one that is cec2020_early "
            "here, whose F4 has its minimum at the origin; compare with them only on that."
        )
    if any(id.startswith("cec2019/") for id in ids):
        yield (
            "CEC 2019 set no limit on evaluations and let entries tune two settings for each "
            "function, so results under a fixed budget cannot be compared with its scores."
        )


def _order(scores: dict[str, float]) -> list[str]:
    return sorted(scores, key=scores.__getitem__)
