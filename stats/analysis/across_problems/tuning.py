"""What a tuning chose for each algorithm, and what that gained over its defaults."""

from dataclasses import dataclass
from typing import Any, Literal

from stats.analysis.across_problems.verdict import Decision
from stats.dataset import AlgorithmInfo, Dataset, natural


@dataclass(frozen=True)
class TunedSetting:
    """One setting of a search. `importance` is its share of the variance in a run's rank."""

    name: str
    range: str
    default: Any
    chosen: Any
    importance: float


@dataclass(frozen=True)
class TuningResult:
    """One algorithm's search, and the test of its choice against the defaults.

    Attributes:
        algorithm: The label under the chosen settings. It is `untuned` if the defaults won.
        tried: The number of distinct settings that ran.
        held_out: Whether the test has other problems than the search, and not just other seeds.
        problems: The number of problems on which both have results.
        ahead: On how many of them a tuned run more often beats an untuned one than loses to it.
        mean_a12: The chance that it does, or None if there are no results to compare.
        effect: The verdict of the whole report on this pair, from which `p_adjusted` comes.
    """

    algorithm: str
    untuned: str
    runs: int
    tried: int
    held_out: bool
    settings: list[TunedSetting]
    problems: int
    ahead: int
    mean_a12: float | None
    p_adjusted: float | None
    effect: Literal["helps", "harms", "none"]

    @property
    def kept_defaults(self) -> bool:
        return self.algorithm == self.untuned


def tuning_results(dataset: Dataset, decision: Decision) -> list[TuningResult]:
    """Return a result for each algorithm that was tuned in one of the dataset's own studies."""
    searched = (info for info in dataset.algorithms if "untuned" in info.tuned)
    return [_result(info, decision) for info in sorted(searched, key=lambda a: natural(a.label))]


def _result(info: AlgorithmInfo, decision: Decision) -> TuningResult:
    label, untuned = info.label, info.tuned["untuned"]
    verdict = next((v for v in decision.verdicts if {v.a, v.b} == {label, untuned}), None)
    leads = [lead if verdict.a == label else -lead for lead in verdict.leads] if verdict else []
    mean_a12 = 0.5 + sum(leads) / len(leads) if leads else None
    winner = decision.winners.get((label, untuned))
    return TuningResult(
        algorithm=label,
        untuned=untuned,
        runs=info.tuned["runs"],
        tried=info.tuned["tried"],
        held_out=info.tuned["held_out"],
        settings=[TunedSetting(**setting) for setting in info.tuned["settings"]],
        problems=len(leads),
        ahead=sum(lead > 0 for lead in leads),
        mean_a12=0.5 if label == untuned else mean_a12,
        p_adjusted=verdict.p_adjusted if verdict and len(decision.problems) > 1 else None,
        effect="none" if winner is None else "helps" if winner == label else "harms",
    )
