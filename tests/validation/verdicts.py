"""How often the report's verdicts are wrong, in simulated studies. Takes about five minutes.

Run with `python -m tests.validation.verdicts`.
"""

import math
import sys
from collections import Counter
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np

from stats.analysis.across_problems.verdict import decide
from stats.analysis.papers.reproduction import published
from stats.analysis.per_problem.rank_tests import rank_sum
from stats.analysis.per_problem.run_ranks import mean_run_ranks
from stats.analysis.per_problem.signs import Family
from tests.stats.datasets import dataset

ALPHA = 0.05
PAPER_RUNS = 30
RUNS = 1, 2, 3, 5, 10, 20, 30, 51
MOST_REJECTED = 0.075
SHAPES = {
    "lognormal": lambda rng, runs: rng.lognormal(size=runs),
    "exponential": lambda rng, runs: rng.exponential(size=runs),
    "normal": lambda rng, runs: rng.normal(5, 1, size=runs),
}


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


def false_signs(signs: str, studies: int) -> float:
    """Return the share of problems on which ten identical algorithms get any sign but ≈."""
    rng, names, false = np.random.default_rng(0), [f"a{i}" for i in range(10)], 0
    for _ in range(studies):
        tests = rank_sum(dict(zip(names, rng.normal(size=(10, 30)), strict=True)), ALPHA)
        best = next(iter(mean_run_ranks([{(t.a, t.b): t.lead for t in tests}], names)))
        found = Family(signs, ALPHA, best).signs(tests)
        false += any(sign.winner for sign in found if best in (sign.a, sign.b))
    return false / studies


def reproductions(
    runs: int, factor: float, studies: int, shape: str = "lognormal"
) -> dict[str, Counter[str]]:
    """Count the verdicts on a paper's figures when our errors are `factor` times its own."""
    rng = np.random.default_rng(0)
    results, figures = {}, {}
    for index in range(studies):
        paper, ours = SHAPES[shape](rng, PAPER_RUNS), factor * SHAPES[shape](rng, runs)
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
    print("Ten identical algorithms: problems with any sign against the best ranked")
    for signs in "all_pairs", "control":
        share = false_signs(signs, studies)
        faults += signs == "all_pairs" and share > most
        print(f"  {signs}: {share:.1%}")
    studies = 1000
    for shape, runs in (
        *product(["lognormal"], RUNS),
        *product(["exponential", "normal"], (3, 10)),
    ):
        print(f"{shape.capitalize()} errors, {runs} runs against a paper's {PAPER_RUNS}")
        true, worse = reproductions(runs, 1, studies, shape), reproductions(runs, 1000, 100, shape)
        for kind, counts in true.items():
            if counts["not comparable"] < studies:
                rejected = (counts["better"] + counts["worse"]) / studies
                faults += worse[kind]["reproduced"] > 0 or rejected > MOST_REJECTED
                print(
                    f"  {kind}: a true reproduction is rejected in {rejected:.1%} and inconclusive "
                    f"in {counts['inconclusive'] / studies:.1%}; 1,000 times worse is "
                    f"{dict(worse[kind])}"
                )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
