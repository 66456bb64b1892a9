"""The steps from a Dataset to its Analysis, in order."""

import math
from dataclasses import replace
from typing import Any

from optcore.wording import listed, nearest
from stats.analysis.across_problems.ablation import ablation
from stats.analysis.across_problems.bayesian import bayesian
from stats.analysis.across_problems.bias import bias_audit
from stats.analysis.across_problems.breakdowns import algorithms_on, breakdowns
from stats.analysis.across_problems.friedman import friedman
from stats.analysis.across_problems.sensitivity import grids
from stats.analysis.across_problems.sign_counts import sign_counts
from stats.analysis.across_problems.signed_rank import compare_pairs
from stats.analysis.across_problems.tuning import tuning_results
from stats.analysis.across_problems.verdict import best_with_runs, decide
from stats.analysis.anytime.over_budget import anytime
from stats.analysis.anytime.running_time import running_times
from stats.analysis.audit.checks import audit
from stats.analysis.audit.copied_runs import counted_once, find_copies
from stats.analysis.papers.printed_rivals import printed_rivals
from stats.analysis.papers.reproduction import published, with_quoted_means
from stats.analysis.per_problem.comparison import analyse_problem, with_signs
from stats.analysis.per_problem.signs import ADJUSTMENTS, Family
from stats.analysis.progress import Progress, reported
from stats.analysis.result import Analysis
from stats.analysis.samples import split_runs
from stats.analysis.scores.registry import scores
from stats.analysis.units import with_scales
from stats.analysis.wording.caveats import caveats
from stats.analysis.wording.component_effects import component_findings
from stats.analysis.wording.findings import findings
from stats.analysis.wording.names import paper_names
from stats.analysis.wording.tuning_gains import gains
from stats.dataset import Dataset
from stats.errors import InputError
from stats.limits import MOST_COMPARISONS


def analyse(
    dataset: Dataset,
    *,
    control: str | None = None,
    alpha: float | None = None,
    signs: str | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Analyse a dataset. Options left as None come from the study's `report` settings."""
    alpha = _checked_alpha(dataset.options.get("alpha") if alpha is None else alpha)
    signs = _checked_signs(dataset.options.get("signs") if signs is None else signs)
    if control is not None:
        _check_control(control, [info.label for info in dataset.algorithms])
    elif dataset.options.get("control") is not None:
        control = str(dataset.options["control"])

    every_run = with_scales(dataset)
    copies = find_copies(every_run)
    dataset = counted_once(every_run, copies)
    planned = split_runs(dataset)
    comparisons = sum(math.comb(len(runs.samples), 2) for runs in planned)
    if comparisons > MOST_COMPARISONS:
        raise InputError(
            f"{comparisons:,} comparisons (pairs of algorithms times problems), but the limit is "
            f"{MOST_COMPARISONS:,}; analyse the results in smaller groups"
        )
    finished = reported([runs for runs in planned if runs.samples], "problems", progress)
    problems = [analyse_problem(runs, dataset, alpha) for runs in finished]
    if not problems:
        raise InputError("there is nothing to analyse: no run finished")
    algorithms = algorithms_on(problems)
    unmet = []  # a study's options must not cost it the report, as when its control failed
    if control is not None and control not in algorithms:
        unmet.append(f"The control, {control}, has no results; the best ranked takes its place.")
        control = None
    against = best_with_runs(problems, algorithms, preferred=[control])
    # Against a control that was picked for being best, only all pairs keep the level.
    signs = signs or ("control" if control is not None and control == against else "all_pairs")
    family = Family(signs, alpha, against if signs == "control" else None)
    problems = [with_signs(result, family) for result in problems]
    bias = bias_audit(problems)
    if bias is None and dataset.options.get("bias_audit"):
        unmet.append("The centre-bias audit needs results on a function and on its shifted form.")

    decision, paper = decide(problems, algorithms, family), published(dataset, alpha)
    rivals = printed_rivals(with_quoted_means(dataset, paper), alpha)
    quoted = {name: name for name in rivals.algorithms} if rivals else {}
    components = ablation(problems, dataset, alpha)
    analysis = Analysis(
        alpha=alpha,
        control=control,
        signs=signs,
        signs_against=against,
        algorithms=algorithms,
        run_ranks=dict(decision.ranks),
        places=decision.places,
        verdict=decision.verdicts,
        sign_counts=sign_counts(problems, algorithms, family),
        bayesian=bayesian(decision.verdicts),
        audit=audit(every_run, copies),
        friedman=friedman(problems, algorithms, control, alpha),
        signed_rank=compare_pairs(problems, algorithms, alpha),
        breakdowns=breakdowns(problems, dataset, control, family),
        anytime=anytime(problems, dataset.traces),
        bias_audit=bias,
        published=paper,
        printed_rivals=rivals,
        sensitivity=grids(problems, dataset),
        tuning=tuning_results(dataset, decision),
        ablation=components,
        ablation_effects=[effect for component in components for effect in component.effects],
        problems=problems,
        running_times=running_times(problems, dataset.traces),
        decision=decision,
        family=family,
        names=quoted | paper_names(dataset.algorithms),
        dataset=dataset,
        scores=scores(problems, dataset.traces),
    )
    limits = [*caveats(analysis, planned), *analysis.scores.caveats, *unmet, *dataset.caveats]
    found = [*gains(analysis), *component_findings(analysis), *findings(analysis)]
    return replace(analysis, findings=found, caveats=limits)


def _checked_alpha(alpha: Any) -> float:
    if alpha is None:
        return 0.05
    if not isinstance(alpha, int | float) or not 1e-9 <= alpha < 1:
        raise InputError(f"alpha must be a number from 1e-9 to below 1, such as 0.05, not {alpha}")
    return float(alpha)


def _checked_signs(signs: Any) -> str | None:
    if signs is not None and (not isinstance(signs, str) or signs not in ADJUSTMENTS):
        raise InputError(f"signs must be none, control or all_pairs, not {signs!r}")
    return signs


def _check_control(control: str, labels: list[str]) -> None:
    if control not in labels:
        raise InputError(
            f"the control {control!r} is not among the algorithms ({listed(labels, 20)}); "
            f"the nearest is {nearest(control, labels)!r}"
        )
