"""The methods paragraph: protocol, tests and versions, ready to adapt for a paper."""

import re
from collections.abc import Iterable, Iterator
from importlib import metadata

import numpy as np

from optcore.suites import SUITES
from optcore.wording import counted, listed, span
from stats.analysis.across_problems.bayesian import ROPE
from stats.analysis.across_problems.friedman import RESAMPLES
from stats.analysis.across_problems.verdict import MOST_EXACT
from stats.analysis.audit.copied_runs import deterministic_by_design
from stats.analysis.result import Analysis
from stats.analysis.samples import in_order
from stats.report.ablation_methods import ablation_methods
from stats.report.tuning_methods import tuning_methods

_LIBRARIES = ("optrial", "numpy", "scipy")
_AROUND_THE_RUNS = {
    "ray",
    "mlflow",
    "hydra-core",
    "pyarrow",
    "pandas",
    "scikit-posthocs",
    "statsmodels",
}
_ONLY_FOR = {  # by the ids of algorithms and problems; two of these supply the CEC data
    "cma": "cma$",
    "minionpy": "minion:|cec20",
    "opfunu": "cec20",
    "xsect": r"frame/|.*\.(ya?ml|json|toml)",
}
_BOUNDS_RULES = {
    "clip": "moved to the bound",
    "absorb": "moved to the bound, with that velocity set to zero",
    "halfway": "put halfway between its previous value and the bound",
    "reflect": "reflected at the bound",
    "redraw": "drawn again within the bounds",
}

_SCHEMES = {
    "feasibility": "the feasibility rules",
    "epsilon": "the epsilon-constrained method (Takahama and Sakai 2006)",
}


def scope(analysis: Analysis) -> list[str]:
    """Return the size of the study in a few short phrases."""
    summaries = [s for result in analysis.problems for s in result.summary.values()]
    samples = [s for r in analysis.problems for s in r.runs.samples.values() if not s.printed]
    runs = span([sample.made for sample in samples] or [1])
    phrases = [
        counted(len(analysis.algorithms), "algorithm"),
        counted(len(analysis.problems), "problem"),
        "one value each" if runs == "1" else f"{runs} runs each",
    ]
    if dims := sorted({result.dim for result in analysis.problems if result.dim}):
        phrases.append(f"D = {', '.join(map(str, dims)) if len(dims) <= 4 else span(dims)}")
    if budgets := [summary.budget for summary in summaries if summary.budget]:
        phrases.append(f"{span(budgets)} evaluations per run")
    return phrases


def methods(analysis: Analysis) -> list[str]:
    """Return the paragraph in passages: the protocol, the runs, the tests and the versions."""
    runs = [*_evaluations(analysis), *_algorithms(analysis), *tuning_methods(analysis)]
    tests = [*_tests(analysis), *ablation_methods(analysis)]
    passages = map(" ".join, (_protocol(analysis), runs, tests, _versions(analysis)))
    return [passage for passage in passages if passage]


def _protocol(analysis: Analysis) -> Iterator[str]:
    problems = analysis.problems
    algorithms, problem_count, *details = scope(analysis)
    yield (
        f"The comparison covers {algorithms} ({_named(analysis, analysis.algorithms)}) on "
        f"{problem_count} ({'; '.join(details)})."
    )
    ids = [result.info.id or result.problem for result in problems]
    for suite in SUITES.values():
        if suite.methods and any(id.startswith(f"{suite.name}/") for id in ids):
            yield suite.methods
    measures = {
        "error": "the final error (the gap to the known optimum)",
        "best": "the best value found",
    }
    used = [text for key, text in measures.items() if any(p.measure == key for p in problems)]
    maximised = [result.problem for result in problems if result.maximize]
    sense = "lower is better"
    if len(maximised) == len(problems):
        sense = "higher is better"
    elif maximised:
        sense += f" except on {listed(in_order(maximised), 4)}"
    yield f"Runs are compared by {' or, depending on the problem, '.join(used)}; {sense}."
    for stop in sorted({p.info.stop_error for p in problems if p.info.stop_error}):
        everywhere = all(p.info.stop_error == stop for p in problems)
        errors = "Errors" if everywhere else "Where the suite says so, errors"
        ending = " and end the run" if analysis.dataset.cells else ""  # known of a study only
        yield f"{errors} below {stop:g} count as zero{ending}."
    if noisy := in_order(p.problem for p in problems if p.info.noisy):
        yield (
            f"On {listed(noisy, 4)}, whose values are noisy, a run's result is the mean of fresh "
            "evaluations of its final point."
        )
    if copied := in_order(e.algorithm for e in analysis.audit if e.kind == "identical_runs"):
        yield f"Identical runs of {_named(analysis, copied)} were counted as one."
    if any(result.not_started for result in problems):
        yield "Verdicts leave out an algorithm where its budget ended inside its first population."
    if any(name in result.ranks for result in problems for name in result.runs.failed):
        yield "Runs that failed rank after all runs that finished, and are excluded from means."
    constrained = {p.info.key for p in problems if p.constrained}
    apart = {a.label for a in analysis.dataset.algorithms if a.facts.get("own_constraints")}
    handlers = in_order(
        str(cell.constraint_handler.get("name", "feasibility"))
        for (label, key), cell in analysis.dataset.cells.items()
        if key in constrained and label not in apart
    )
    if handlers:
        schemes = (_SCHEMES.get(handler, f"the {handler} penalty") for handler in handlers)
        yield f"The search handled constraints by {listed(schemes)}."
    if own := in_order(a for a, key in analysis.dataset.cells if key in constrained and a in apart):
        yield f"{_named(analysis, own)} used the constraint handling of its own paper."
    if constrained:
        yield (
            "Infeasible runs rank after feasible ones, by violation, and are excluded from means; "
            "an algorithm with no feasible run is placed after those that have one, and ranks by "
            "mean result compare feasibility rates first."
        )


def _named(analysis: Analysis, labels: Iterable[str]) -> str:
    return listed(analysis.names[label] for label in labels)


def _evaluations(analysis: Analysis) -> Iterator[str]:
    """State what the runs really spent, which a budget alone does not say."""
    used: dict[str, list[float]] = {}
    short, fitted = set[str](), dict[str, list[float]]()
    for result in analysis.problems:
        for name, sample in result.runs.samples.items():
            if len(known := sample.evaluations[np.isfinite(sample.evaluations)]):
                used.setdefault(name, []).extend([known.min(), known.max()])
                if not (sample.evaluations == sample.budget).all():
                    short.add(name)
            if len(counts := sample.iterations[np.isfinite(sample.iterations)]):
                fitted.setdefault(name, []).extend([counts.min(), counts.max()])
    if whole := [name for name in in_order(used) if name not in short]:
        which = f" of {_named(analysis, whole)}" if len(whole) < len(analysis.algorithms) else ""
        spent = span(count for name in whole for count in used[name])
        yield f"Every run{which} used its whole budget, {spent} evaluations."
    if short:
        spans = (f"{span(used[name])} by {analysis.names[name]}" for name in in_order(short))
        yield f"The evaluations really used in a run were {listed(spans)}."
    if fitted:
        spans = (f"{span(fitted[name])} for {analysis.names[name]}" for name in in_order(fitted))
        yield f"Iteration counts were fitted to the budget: {listed(spans)}."


def _algorithms(analysis: Analysis) -> Iterator[str]:
    dataset = analysis.dataset
    infos = {info.label: info for info in dataset.algorithms if info.label in analysis.algorithms}
    by_rule: dict[str, set[str]] = {}
    for label in infos.keys() & {label for label, _ in dataset.cells}:  # known of a study only
        by_rule.setdefault(str(infos[label].facts.get("bounds_rule") or ""), set()).add(label)
    unstated = by_rule.pop("", set())
    if rules := [
        f"{rule}{f' ({_BOUNDS_RULES[rule]})' if rule in _BOUNDS_RULES else ''} for "
        + _named(analysis, in_order(by_rule[rule]))
        for rule in in_order(by_rule)
    ]:
        yield f"The rule for a coordinate that leaves the box was {'; '.join(rules)}."
    if led_back := {label for label in unstated if infos[label].facts.get("led_back")}:
        unstated -= led_back
        yield (
            f"For {_named(analysis, in_order(led_back))}, a point outside the box was evaluated at "
            "the nearest point inside, and the search was given a value that worsens with the "
            "distance."
        )
    if unstated:
        yield (
            f"No bounds rule is recorded for {_named(analysis, in_order(unstated))}; any point "
            "still outside the box was evaluated at the nearest point inside."
        )
    if fixed := in_order(label for label, info in infos.items() if deterministic_by_design(info)):
        verb = "is" if len(fixed) == 1 else "are"
        yield f"{_named(analysis, fixed)} {verb} deterministic by design, so seeds repeat one run."


def _tests(analysis: Analysis) -> Iterator[str]:
    if len(analysis.algorithms) < 2:
        return
    if any("one_run" not in result.flags for result in analysis.problems):
        yield (
            "On each problem, pairs of algorithms were compared by the two-sided Wilcoxon rank-sum "
            "(Mann-Whitney) test in its normal approximation with tie and continuity corrections, "
            "with the Vargha-Delaney A12 effect size. The signs and the counts of wins, ties and "
            f"losses rest on these tests, {analysis.family.words}. "
            "One-way ANOVA (checked by the Shapiro-Wilk and Brown-Forsythe tests) with "
            "Tukey-Kramer intervals, Welch's ANOVA with Games-Howell intervals, and the "
            "Kruskal-Wallis test with Dunn's Holm-adjusted comparisons are also given. Standard "
            "deviations divide by n - 1."
        )
    if rivals := analysis.printed_rivals:
        ranked = not set(rivals.algorithms).isdisjoint(analysis.algorithms)
        yield (
            f"The results of {_named(analysis, rivals.algorithms)} are printed means. They were "
            "compared with other means, on single problems by Welch's t test where their standard "
            "deviation and number of runs are known"
            + (
                ", and across problems by which mean is better. A difference within the printed "
                "digits, or one that the unadjusted test did not find, was a tie."
                if ranked
                else "."
            )
        )
    if len(analysis.problems) > 1:
        beyond = f" (up to {MOST_EXACT} problems)" if len(analysis.problems) > MOST_EXACT else ""
        yield (
            "Across problems, verdicts rest on two-sided Wilcoxon signed-rank tests of each "
            "problem's A12 less one half, which does not depend on the problem's units, with exact "
            f"p values{beyond} and zeros treated as by Pratt (1959), adjusted by Holm's method "
            "over all pairs. The same differences enter the Bayesian signed-rank test (Benavoli "
            f"et al. 2017) with a region of practical equivalence of ±{ROPE:g}. Signed-rank tests "
            "on the means are also given, as are tests on the mean ranks by mean result: "
            "Friedman's test with and without tie correction, the Iman-Davenport statistic, "
            "Nemenyi's critical difference and Holm's procedure against a control (Demšar 2006), "
            f"with intervals from {RESAMPLES:,} bootstrap resamples of the problems."
        )
    yield f"The significance level is {analysis.alpha:g}."


def _computed_with(package: str, analysis: Analysis) -> bool:
    """Whether a package that a study records as installed had a part in its results."""
    dataset = analysis.dataset
    if any(used.name == package for cell in dataset.cells.values() for used in cell.dependencies):
        return True
    if package in _ONLY_FOR:
        ids = [a.id or "" for a in dataset.algorithms] + [p.id or "" for p in dataset.problems]
        return any(re.match(_ONLY_FOR[package], id) for id in ids)
    return package not in _AROUND_THE_RUNS


def _versions(analysis: Analysis) -> Iterator[str]:
    packages = {n: v for n, v in analysis.dataset.packages.items() if _computed_with(n, analysis)}
    if packages:
        yield f"The runs used {listed(f'{name} {version}' for name, version in packages.items())}."
    versions = []
    for name in _LIBRARIES:
        try:
            versions.append(f"{name} {metadata.version(name)}")
        except metadata.PackageNotFoundError:  # run from a source tree
            versions.append(name)
    yield f"The analysis used {listed(versions)}."
