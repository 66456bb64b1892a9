"""The special cases of a problem, in words. The keys are those of ProblemResult.flags."""

from collections.abc import Mapping

from stats.analysis.per_problem.comparison import ProblemResult

REMARKS = {
    "beyond_optimum": "Some feasible results are clearly better than the known optimum. Check "
    "them, and the problem's definition, before claiming a record.",
    "unequal_budgets": "The algorithms had unequal budgets of evaluations, so their final results "
    "are not a fair comparison.",
    "infeasible": "Some runs found no feasible point. They rank after all feasible runs, by their "
    "violation, and are left out of means, which are marked.",
    "infinite": "Some runs ended with an infinite value. They count in the ranks and are left out "
    "of means, which are marked.",
    "centred": "The optimum, or a component's optimum, is at the origin. That favours algorithms "
    "drawn to the centre of the search space, so confirm the results on shifted problems.",
    "one_run": "There is one value per algorithm, so no spread is known and no test within a "
    "problem can find a difference.",
    "too_few_runs": "There are too few runs for the rank-sum test: even samples that do not "
    "overlap count as a tie. Add runs, or compare fewer algorithms.",
    "unequal_runs": "The algorithms have unequal numbers of runs. The tests allow for that, but "
    "best and worst values are not comparable.",
    "all_equal": "Every run gave the same result, so the algorithms tie and ANOVA and the "
    "Kruskal-Wallis test are undefined.",
    "rounding": "Some significant differences are between results that agree to 12 digits, and "
    "may reflect rounding rather than search.",
    "means_opposed": "Means and runs point opposite ways: an algorithm whose runs are "
    "significantly better than another's ranks worse by mean result, owing to a few bad runs.",
    "one_algorithm": "Only one algorithm has results, so there is nothing to test.",
    "no_spread": "ANOVA and Tukey's intervals are undefined: they need feasible results from two "
    "algorithms, and some spread between the runs of one.",
    "anova_doubtful": "The residuals are not normal or the variances differ, so trust the rank "
    "tests rather than those on the means.",
}

LOCAL = frozenset({"one_algorithm", "no_spread", "anova_doubtful", "means_opposed"})
"""Cases that do not bear on the conclusion, and are explained only beside their problem."""


def remarks(result: ProblemResult, names: Mapping[str, str]) -> list[str]:
    """Return what a reader of this problem's results should know, besides its own note."""
    failed = result.runs.failed
    ranked = {name: count for name, count in failed.items() if name in result.ranks}
    lost = [
        f"Runs that {fate}: "
        + ", ".join(f"{n} of {names[name]}" for name, n in counts.items())
        + "."
        for fate, counts in (
            ("failed rank last and are left out of means", ranked),
            (
                "failed, of algorithms with no result on any problem",
                {n: failed[n] for n in failed if n not in ranked},
            ),
            ("are missing are left out", result.runs.missing),
        )
        if counts
    ]
    return [*lost, *(text for flag, text in REMARKS.items() if flag in result.flags)]
