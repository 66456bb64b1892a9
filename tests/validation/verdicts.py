"""How often the report's verdicts are wrong, in simulated studies. Takes about two minutes.

Run with `python -m tests.validation.verdicts`.
"""

import math
import sys
from collections import Counter
from itertools import combinations
from types import SimpleNamespace

import numpy as np

from stats.analysis.across_problems.verdict import decide
from stats.analysis.papers.reproduction import published
from stats.analysis.per_problem.rank_tests import rank_sum
from stats.analysis.per_problem.signs import Family
from tests.stats.datasets import dataset

ALPHA = 0.05
PAPER_RUNS = 30


def false_verdicts(algorithms: int, problems: int, runs: int, studies: int) -> float:
    """Return the share of studies of identical algorithms that give any verdict."""
    rng, names = np.random.default_rng(0), [f"a{i:02}" for i in range(algorithms)]
    pairs, false = list(combinations(names, 2)), 0
    ranks = dict.fromkeys(names)
    for _ in range(studies):
        values = rng.lognormal(size=(problems, algorithms, runs)).round(1)  # with ties
        first, second = (values[:, side] for side in np.triu_indices(algorithms, 1))
        leads = np.sign(second[..., None, :] - first[..., None]).sum(axis=(2, 3)) / (2 * runs**2)
        results = [
            SimpleNamespace(
                leads=dict(zip(pairs, row, strict=True)), untested_leads={}, ranks=ranks
            )
            for row in leads.tolist()
        ]
        false += any(decide(results, names, Family("all_pairs", ALPHA)).winners.values())
    tests = rank_sum(dict(zip(names, values[0], strict=True)), ALPHA)
    assert [test.lead for test in tests] == leads[0].tolist()  # the shortcut above is the product's
    return false / studies


def reproductions(runs: int, factor: float, studies: int) -> dict[str, Counter[str]]:
    """Count the verdicts on a paper's figures when our errors are `factor` times its own."""
    rng = np.random.default_rng(0)
    results, figures = {}, {}
    for index in range(studies):
        paper, ours = rng.lognormal(size=PAPER_RUNS), factor * rng.lognormal(size=runs)
        printed = paper.min(), np.median(paper), paper.max(), paper.mean(), paper.std(ddof=1)
        figures[f"p{index}"] = " ".join(f"{figure:.2E}" for figure in printed)
        results[f"p{index}"] = {"a": [{"value": v, "error": v} for v in ours]}
    statistics = ["best", "median", "worst", "mean", "std"]
    table = {"name": "T", "runs": PAPER_RUNS, "errors": True, "statistics": statistics}
    alone = {problem: row.split()[3] for problem, row in figures.items()}
    tables = [
        table | {"figures": {"a": figures}},
        table | {"name": "mean without std", "statistics": ["mean"], "figures": {"a": alone}},
    ]
    data = dataset(results, options={"published": {"paper": "Doe", "tables": tables}})
    counts: dict[str, Counter[str]] = {}
    for figure in published(data, ALPHA).figures:
        kind = figure.statistic if figure.table == "T" else figure.table
        counts.setdefault(kind, Counter())[figure.verdict] += 1
    return counts


def main() -> int:
    faults, studies = 0, 2000
    most = ALPHA + 3 * math.sqrt(ALPHA * (1 - ALPHA) / studies)
    print("Identical algorithms: studies with any verdict across problems")
    for shape in (2, 12, 7), (2, 29, 1), (3, 29, 25), (6, 12, 7):
        share = false_verdicts(*shape, studies)
        faults += share > most
        print("  {} algorithms, {} problems, {} runs: {:.1%}".format(*shape, share))
    studies = 1000
    print("Lognormal errors against a paper's 30 runs")
    for runs in 1, 3, 10:
        true, worse = reproductions(runs, 1, studies), reproductions(runs, 1000, studies)
        for kind, counts in true.items():
            if counts["not comparable"] < studies:
                rejected = (counts["better"] + counts["worse"]) / studies
                faults += worse[kind]["reproduced"] > 0 or (kind == "mean" and rejected > 0.08)
                print(
                    f"  {runs} runs, {kind}: a true reproduction is rejected in {rejected:.1%} and "
                    f"inconclusive in {counts['inconclusive'] / studies:.1%}; 1,000 times worse "
                    f"is {dict(worse[kind])}"
                )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
