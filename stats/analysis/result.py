"""The result object. The page, tables, figures and stats.json are all made from it."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from stats.analysis.across_problems.ablation import AblatedComponent, ComponentEffect
from stats.analysis.across_problems.bayesian import Bayesian
from stats.analysis.across_problems.bias import BiasAudit
from stats.analysis.across_problems.breakdowns import Breakdown
from stats.analysis.across_problems.friedman import Friedman
from stats.analysis.across_problems.sensitivity import SettingGrid
from stats.analysis.across_problems.sign_counts import SignCount
from stats.analysis.across_problems.signed_rank import Comparison
from stats.analysis.across_problems.tuning import TuningResult
from stats.analysis.across_problems.verdict import Decision, Verdict
from stats.analysis.anytime.over_budget import Anytime
from stats.analysis.anytime.running_time import RunningTime
from stats.analysis.audit.checks import AuditEntry
from stats.analysis.json_data import NOT_IN_JSON, plain
from stats.analysis.papers.printed_rivals import PrintedRivals
from stats.analysis.papers.reproduction import Published
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.per_problem.signs import Family
from stats.analysis.scores.registry import Scores
from stats.dataset import Dataset, ProblemKey


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis:
    """Every statistic of a set of results. Each key of stats.json is an attribute.

    Algorithms and problems are in natural order by name, so that nothing here depends on the
    order of the input or on how it was divided into files. The suites' scores are attributes too,
    such as `u_score` and `cec2017_score`, and are None where there is nothing to score.

    Attributes:
        findings: Who wins and who cannot be told apart, as sentences.
        caveats: What limits the findings, as sentences.
        alpha: The significance level of all tests.
        control: The algorithm that the others are compared with, if one was named.
        signs: What the signs and counts on single problems are adjusted for.
        signs_against: The algorithm that the signs of the results table compare with.
        algorithms: The labels of the algorithms that have results.
        run_ranks: The ranking that the verdict follows: the mean rank of a run, lowest first.
        places: The places by that ranking, in which an algorithm with no feasible run comes last.
        verdict: For each pair, the test across problems that decides the findings.
        sign_counts: For each pair, the problems won, tied and lost by those signs.
        bayesian: For each pair, the chances that either is better and that they are equivalent.
        audit: Signs that some runs were not fair, independent trials.
        friedman: The mean ranks by mean result, and the tests on them.
        signed_rank: For each pair, the signed-rank test on means, with wins, ties and losses.
        breakdowns: The tests across problems, repeated by part, dimension and group.
        anytime: The targets reached and the mean ranks at shares of the budget.
        bias_audit: How much moving the optimum off the origin spoils each algorithm's results.
        published: For a paper's sweep, each printed figure beside ours.
        printed_rivals: The tests against rivals of which only a mean and deviation are known.
        sensitivity: Result against setting, for each algorithm that was expanded into a grid.
        tuning: In a tuning, each algorithm's ranges and choices, and what they gained.
        ablation: Each ablated component's effect on all problems, when removed and when alone.
        ablation_effects: The same with intervals, and also by function group.
        problems: The summaries and tests on each problem.
        scores: The suites' scores, with what they were computed from.
        running_times: The expected running times on each problem that has traces.
        decision: The verdicts, with the ranking that follows them.
        family: The tests on single problems that `signs` stands for.
        names: For each label, the name that the report shows.
        dataset: The runs and facts that were analysed.
    """

    findings: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    alpha: float
    control: str | None
    signs: str
    signs_against: str | None
    algorithms: list[str]
    run_ranks: dict[str, float]
    places: dict[str, int]
    verdict: list[Verdict]
    sign_counts: list[SignCount]
    bayesian: list[Bayesian]
    audit: list[AuditEntry]
    friedman: Friedman
    signed_rank: list[Comparison]
    breakdowns: list[Breakdown]
    anytime: Anytime
    bias_audit: BiasAudit | None
    published: Published | None
    printed_rivals: PrintedRivals | None
    sensitivity: list[SettingGrid]
    tuning: list[TuningResult]
    ablation: list[AblatedComponent]
    ablation_effects: list[ComponentEffect]
    problems: list[ProblemResult]
    scores: Scores = field(metadata=NOT_IN_JSON)
    running_times: dict[ProblemKey, RunningTime] = field(metadata=NOT_IN_JSON)
    decision: Decision = field(metadata=NOT_IN_JSON)
    family: Family = field(metadata=NOT_IN_JSON)
    names: dict[str, str] = field(metadata=NOT_IN_JSON)
    dataset: Dataset = field(metadata=NOT_IN_JSON)

    if not TYPE_CHECKING:  # A type checker would otherwise accept any name.

        def __getattr__(self, name: str) -> Any:
            scores = vars(self)["scores"].by_key() if "scores" in vars(self) else {}
            if name not in scores:
                raise AttributeError(f"'Analysis' object has no attribute {name!r}")
            return scores[name]

    def ranking(self) -> list[tuple[str, float]]:
        """Return (algorithm, mean rank by mean result), best first; empty if there is none."""
        return self.friedman.ranking()

    def __str__(self) -> str:
        """Return the ranking, in the order that the verdict follows, and the conclusion."""
        by_mean, lines = dict(self.ranking()), []
        if of_runs := self.decision.ranks:
            title = "Ranking (1 is best)"
            width = max(len(title), *(len(self.names[label]) + 6 for label in of_runs))
            lines.append(f"{title:<{width}}  mean rank of a run  by mean result")
            for label, place in self.places.items():
                name, rank = f"{place:>4}. {self.names[label]}", of_runs[label]
                lines.append(f"{name:<{width}}  {rank:18.2f}  {by_mean.get(label, math.nan):14.2f}")
            lines.append("")
        return "\n".join([*lines, *self.conclusion])

    @property
    def conclusion(self) -> list[str]:
        """The findings and then the caveats, as sentences."""
        return [*self.findings, *self.caveats, *self.dataset.joining_caveats]

    def to_dict(self) -> dict[str, Any]:
        """Return the content of stats.json."""
        return plain(self.scores.by_key()) | plain(self)
