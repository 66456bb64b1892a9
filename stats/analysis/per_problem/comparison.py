"""Everything the analysis says about one problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np

from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.per_problem.anova import Anova, Tukey, anova_tukey
from stats.analysis.per_problem.attainment import Attainment, attainment
from stats.analysis.per_problem.convergence import Curves, curves
from stats.analysis.per_problem.printed_leads import printed_lead
from stats.analysis.per_problem.rank_tests import (
    Dunn,
    Kruskal,
    RankSum,
    kruskal_dunn,
    rank_sum,
    smallest_rank_sum_p,
)
from stats.analysis.per_problem.run_ranks import (
    in_first_place,
    mean_run_ranks,
    placed,
    sharing_first,
)
from stats.analysis.per_problem.signs import Family, Sign
from stats.analysis.per_problem.summary import Summary, summarise
from stats.analysis.per_problem.welch import GamesHowell, Welch, welch_games_howell
from stats.analysis.samples import ProblemRuns, Standing, problem_title, rank
from stats.dataset import Dataset, ProblemInfo, design_order

_ROUNDING = 1e-12
"""Results that agree to this relative precision may differ by rounding alone."""
_SPREAD_RATIO, _VARIANCE_LEVEL = 3, 0.05


@dataclass(frozen=True)
class ProblemResult:
    """The summaries, tests and curves of one problem.

    `run_ranks` and `places` order the algorithms on the deciding basis, and `ranks` by their
    Standing. `signs` are the tests of the study's family. `designs` holds each one's best. `leads`
    has, for each pair, A12 less one half; with a printed mean, as `printed_lead` says. The pairs
    with an algorithm that has `not_started`, because its every run ended inside its first
    population, are in `untested_leads` instead, and enter no test across problems. `printed_ties`
    are the pairs with feasible results and a printed mean in which neither leads. `flags` names
    the special cases that apply, which `special_cases` puts into words.
    """

    problem: str
    dim: int | None
    measure: str
    maximize: bool
    optimum: float | None
    unit: str | None
    note: str | None
    summary: dict[str, Summary]
    ranks: dict[str, float]
    run_ranks: dict[str, float]
    places: dict[str, int]
    signs: list[Sign]
    rank_sum: list[RankSum]
    anova: Anova
    tukey: list[Tukey]
    welch: Welch
    games_howell: list[GamesHowell]
    kruskal: Kruskal
    dunn: list[Dunn]
    attainment: dict[str, Attainment]
    designs: dict[str, Mapping[str, Any]]
    flags: list[str]
    runs: ProblemRuns = field(metadata=NOT_IN_JSON)
    standings: dict[str, Standing] = field(metadata=NOT_IN_JSON)
    leads: dict[tuple[str, str], float] = field(metadata=NOT_IN_JSON)
    untested_leads: dict[tuple[str, str], float] = field(metadata=NOT_IN_JSON)
    printed_ties: set[tuple[str, str]] = field(metadata=NOT_IN_JSON)
    not_started: set[str] = field(metadata=NOT_IN_JSON)
    curves: dict[str, Curves] = field(metadata=NOT_IN_JSON)

    @property
    def info(self) -> ProblemInfo:
        return self.runs.info

    @property
    def title(self) -> str:
        return problem_title(self.problem, self.dim)

    @property
    def constrained(self) -> bool:
        """Whether the problem has constraints, by its definition or by its infeasible runs."""
        return self.info.constrained or "infeasible" in self.flags

    @property
    def first(self) -> list[str]:
        """The algorithms in first place."""
        return in_first_place(self.places)

    @property
    def tested(self) -> set[str]:
        """The algorithms whose runs are tested against another's."""
        return {name for test in self.rank_sum for name in (test.a, test.b)}

    @property
    def feasible(self) -> list[str]:
        """The algorithms that have a feasible run."""
        return [name for name, summary in self.summary.items() if summary.feasible]

    @property
    def unequal_variances(self) -> bool:
        """Whether Welch's tests fit better than the pooled ones.

        A few skewed runs rarely fail the test of equal variances, so their ratio counts too.
        """
        spreads = [s.std for s in self.summary.values() if s.std is not None and s.counted > 1]
        tested = self.anova.equal_variance_p
        far_apart = bool(spreads) and max(spreads) > _SPREAD_RATIO * min(spreads)
        return far_apart or (tested is not None and tested < _VARIANCE_LEVEL)


def analyse_problem(runs: ProblemRuns, dataset: Dataset, alpha: float) -> ProblemResult:
    """Analyse a problem on which at least one run finished. `with_signs` completes the result."""
    info, standings, places = runs.info, runs.standings(), runs.places
    summary = {name: summarise(sample, info) for name, sample in runs.samples.items()}
    samples = {name: sample for name, sample in runs.samples.items() if not sample.printed}
    ranks, pairs = rank(standings), rank_sum(places, alpha)
    anova, tukey = anova_tukey(samples, info.maximize, alpha)
    measured = {name: summary[name] for name in samples}
    welch, games_howell = welch_games_howell(measured, tukey, info.maximize, alpha)
    kruskal, dunn = kruskal_dunn(places, alpha)
    all_equal = len(places) == len(ranks) > 1 and np.ptp(np.concatenate([*places.values()])) == 0
    repeated = any(len(own) > 1 for own in places.values())
    cases = {
        "one_algorithm": len(ranks) == 1,
        "one_run": not repeated,
        "all_equal": all_equal,
        "no_spread": repeated and len(places) > 1 and not all_equal and anova.F is None,
        "unequal_runs": len({len(own) for own in places.values()}) > 1,
        "unequal_budgets": _unequal_budgets(runs),
        "infeasible": any(s.feasible < s.runs for s in summary.values()),
        "infinite": any(s.counted < s.feasible for s in summary.values()),
        "beyond_optimum": any(s.beyond_optimum for s in summary.values()),
        "anova_doubtful": anova.assumptions_hold is False,
        "centred": info.centred,
    }
    not_started = {name for name, own in samples.items() if own.first_population_only.all()}
    leads = _leads(runs, standings, pairs, alpha)
    run_ranks = mean_run_ranks([leads], ranks)
    untested = {pair: leads.pop(pair) for pair in list(leads) if not_started.intersection(pair)}
    feasible = {name for name, own in summary.items() if own.feasible}
    printed_ties = {
        pair
        for pair, lead in leads.items()
        if not lead and feasible.issuperset(pair) and any(runs.samples[n].printed for n in pair)
    }
    return ProblemResult(
        problem=info.label,
        dim=info.dim,
        measure=info.measure,
        maximize=info.maximize,
        optimum=info.optimum,
        unit=info.unit,
        note=info.note,
        summary=summary,
        ranks=ranks,
        run_ranks=run_ranks,
        places=sharing_first(placed(run_ranks, feasible), printed_ties),
        signs=[],
        rank_sum=pairs,
        anova=anova,
        tukey=tukey,
        welch=welch,
        games_howell=games_howell,
        kruskal=kruskal,
        dunn=dunn,
        attainment=attainment(runs, dataset.traces),
        designs=_best_designs(runs, dataset),
        flags=[name for name, applies in cases.items() if applies],
        runs=runs,
        standings=standings,
        leads=leads,
        untested_leads=untested,
        printed_ties=printed_ties,
        not_started=not_started,
        curves=curves(runs, dataset.traces),
    )


def with_signs(result: ProblemResult, family: Family) -> ProblemResult:
    """Add the signs and the flags that follow from them, once the family's control is known."""
    family = family.among(result.tested)
    signs = family.signs(result.rank_sum)
    cases = {
        "too_few_runs": "one_run" not in result.flags and _too_few_runs(result, signs, family),
        "means_opposed": any(_against_means(sign, result.ranks) for sign in signs),
        "rounding": any(_by_rounding(sign, result.summary) for sign in signs),
    }
    flags = [*result.flags, *(name for name, applies in cases.items() if applies)]
    return replace(result, signs=signs, flags=flags)


def _leads(
    runs: ProblemRuns, standings: Mapping[str, Standing], tests: list[RankSum], alpha: float
) -> dict[tuple[str, str], float]:
    leads = {(test.a, test.b): test.lead for test in tests}
    for a, b in combinations(standings, 2):
        if (a, b) in leads:
            continue
        lead = None
        if a in runs.samples and b in runs.samples:
            lead = printed_lead(runs.samples[a], runs.samples[b], alpha)
        if lead is None:
            lead = ((standings[a] < standings[b]) - (standings[b] < standings[a])) / 2
        leads[a, b] = lead
    return leads


def _too_few_runs(result: ProblemResult, signs: Sequence[Sign], family: Family) -> bool:
    if not signs or any(sign.winner for sign in signs):
        return False
    made = {name: sample.made for name, sample in result.runs.samples.items()}
    made = {**result.runs.failed, **made}
    sizes = max(sorted((made[sign.a], made[sign.b])) for sign in signs)
    return smallest_rank_sum_p(*sizes) * family.size(signs) >= family.alpha


def _unequal_budgets(runs: ProblemRuns) -> bool:
    """Compare stated budgets, or else ask if one algorithm spent more than another was given.

    An algorithm that always reached the optimum may have stopped early, so its evaluations show
    only what it had at least.
    """
    budgets = np.concatenate([sample.budget for sample in runs.samples.values()])
    if not np.isnan(budgets).any():
        return bool(np.ptp(budgets) > 0)
    spent, limits, solved = [], [], runs.info.solved_error
    for sample in runs.samples.values():
        known = np.where(np.isnan(sample.budget), sample.evaluations, sample.budget)
        early = np.isnan(sample.budget) & sample.feasible & (sample.error <= solved)
        if not np.isnan(known).all():
            spent.append(np.nanmax(known))
        if not np.isnan(known[~early]).all():
            limits.append(np.nanmax(known))
    return bool(limits) and max(spent) > 1.05 * min(limits)


def _against_means(sign: Sign, ranks: Mapping[str, float]) -> bool:
    """Say whether the algorithm whose runs are significantly better has the worse mean."""
    return sign.winner is not None and ranks[sign.winner] > min(ranks[sign.a], ranks[sign.b])


def _by_rounding(pair: Sign, summary: Mapping[str, Summary]) -> bool:
    """Say whether a significant difference is one between medians that agree to 12 digits."""
    a, b = (summary[name].median if name in summary else None for name in (pair.a, pair.b))
    return bool(pair.winner and a and b and 0 < abs(a - b) <= _ROUNDING * abs(a))


def _best_designs(runs: ProblemRuns, dataset: Dataset) -> dict[str, Mapping[str, Any]]:
    """Return each algorithm's best design, best first."""
    entries = [
        entry
        for entry in dataset.designs
        if (entry["problem"], entry["dim"]) == runs.info.key and entry["algorithm"] in runs.samples
    ]
    best: dict[str, Mapping[str, Any]] = {}
    for entry in sorted(entries, key=lambda entry: design_order(entry, runs.info.maximize)):
        best.setdefault(entry["algorithm"], {"seed": entry["seed"], **entry["design"]})
    return best
