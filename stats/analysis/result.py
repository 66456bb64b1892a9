"""The result object. The page, tables, figures and stats.json are all made from it."""

import math
from dataclasses import dataclass, field
from typing import Any

from stats.analysis.across_problems.bayesian import Bayesian
from stats.analysis.across_problems.bias import BiasAudit
from stats.analysis.across_problems.breakdowns import Breakdown
from stats.analysis.across_problems.friedman import Friedman
from stats.analysis.across_problems.sensitivity import Grid
from stats.analysis.across_problems.signed_rank import Comparison
from stats.analysis.across_problems.verdict import Decision, Verdict
from stats.analysis.anytime.over_budget import Anytime
from stats.analysis.anytime.running_time import RunningTime
from stats.analysis.audit.checks import AuditEntry
from stats.analysis.json_data import NOT_IN_JSON, plain
from stats.analysis.papers.printed_rivals import PrintedRivals
from stats.analysis.papers.reproduction import Published
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.scores.registry import SuiteScores
from stats.dataset import Dataset, ProblemKey


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis(SuiteScores):
    """Every statistic of a set of results. The fields are the keys of stats.json.

    Algorithms and problems are in natural order by name, so that nothing here depends on the
    order of the input or on how it was divided into files. `names` gives the name that papers
    print for each algorithm, and `signs` the adjustment of the results table's signs.
    """

    findings: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    alpha: float
    control: str | None
    algorithms: list[str]
    verdict: list[Verdict]
    bayesian: list[Bayesian]
    audit: list[AuditEntry]
    friedman: Friedman
    signed_rank: list[Comparison]
    breakdowns: list[Breakdown]
    anytime: Anytime
    bias_audit: BiasAudit | None
    published: Published | None
    printed_rivals: PrintedRivals | None
    sensitivity: list[Grid]
    problems: list[ProblemResult]
    running_times: dict[ProblemKey, RunningTime] = field(metadata=NOT_IN_JSON)
    decision: Decision = field(metadata=NOT_IN_JSON)
    signs: str = field(metadata=NOT_IN_JSON)
    names: dict[str, str] = field(metadata=NOT_IN_JSON)
    dataset: Dataset = field(metadata=NOT_IN_JSON)

    def ranking(self) -> list[tuple[str, float]]:
        """Return (algorithm, mean rank by mean result), best first; empty if there is none."""
        return self.friedman.ranking()

    def __str__(self) -> str:
        """The ranking, in the order that the verdict follows, and the conclusion."""
        by_mean, lines = dict(self.ranking()), []
        if of_runs := self.decision.ranks:
            title = "Ranking (1 is best)"
            width = max(len(title), *(len(self.names[label]) + 6 for label in of_runs))
            lines.append(f"{title:<{width}}  mean rank of a run  by mean result")
            for place, (label, rank) in enumerate(of_runs.items(), start=1):
                name = f"{place:>4}. {self.names[label]}"
                lines.append(f"{name:<{width}}  {rank:18.2f}  {by_mean.get(label, math.nan):14.2f}")
            lines.append("")
        return "\n".join([*lines, *self.conclusion])

    @property
    def conclusion(self) -> list[str]:
        """The findings and then the caveats, as sentences."""
        return [*self.findings, *self.caveats, *self.dataset.joining_caveats]

    def to_dict(self) -> dict[str, Any]:
        """Return the content of stats.json."""
        return plain(self)
