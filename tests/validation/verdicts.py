"""How often the report's verdicts are wrong, in simulated studies. Takes about two minutes.

Run with `python -m tests.validation.verdicts`.
"""

import math
import sys
from collections import Counter
from functools import cache
from itertools import combinations
from types import SimpleNamespace

import numpy as np

from stats.analysis.across_problems.verdict import decide
from stats.analysis.papers.reproduction import estimate, possible, verdict_on
from stats.analysis.per_problem.rank_tests import rank_sum
from stats.analysis.per_problem.run_ranks import mean_run_ranks
from stats.analysis.per_problem.signs import Family
from stats.dataset import ProblemInfo
from stats.printed_figures import read_printed

ALPHA = 0.05
PAPER_RUNS = 30
RUNS = 1, 2, 3, 5, 10, 20, 30, 51
MOST_REJECTED = 0.075
SHAPES = {
    "normal": lambda rng, size: rng.normal(5, 1, size=size),
    "exponential": lambda rng, size: rng.exponential(size=size),
    "lognormal 1": lambda rng, size: rng.lognormal(0, 1, size=size),
    "lognormal 2": lambda rng, size: rng.lognormal(0, 2, size=size),
    "lognormal 3.5": lambda rng, size: rng.lognormal(0, 3.5, size=size),
    "Pareto 1.5": lambda rng, size: rng.pareto(1.5, size=size),
}
LIGHT_TAILED = "normal", "exponential", "lognormal 1"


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


@cache
def printed_figures(shape: str, studies: int) -> list[list]:
    """Return what each of many papers prints: five statistics, and a mean in a table of its own."""
    papers = SHAPES[shape](np.random.default_rng(0), (studies, PAPER_RUNS))
    statistics = {
        "best": papers.min(axis=1),
        "median": np.median(papers, axis=1),
        "worst": papers.max(axis=1),
        "mean": papers.mean(axis=1),
        "std": papers.std(axis=1, ddof=1),
    }
    tables = []
    for name, columns in ("T", list(statistics)), ("mean without std", ["mean"]):
        rows = {
            str(index): " ".join(f"{statistics[column][index]:.2E}" for column in columns)
            for index in range(studies)
        }
        table = {"name": name, "runs": PAPER_RUNS, "errors": True, "statistics": columns}
        tables.append(table | {"figures": {"a": rows}})
    found = [[] for _ in range(studies)]
    for figure in read_printed({"paper": "Doe", "tables": tables})[1]:
        found[int(figure.problem)].append(figure)
    return found


def reproductions(
    runs: int, factor: float, studies: int, shape: str = "lognormal 1"
) -> dict[str, Counter]:
    """Count the verdicts on the papers' figures when our errors are `factor` times theirs."""
    papers = printed_figures(shape, studies)
    reruns = factor * np.sort(SHAPES[shape](np.random.default_rng(runs), (len(papers), runs)))
    info, counts = ProblemInfo("p"), {}
    for figures, values in zip(papers, reruns, strict=True):
        for figure in figures:
            ours, interval = estimate(figure, values, 1, ALPHA)
            if interval is not None:
                interval = possible(interval, figure, info, values, math.inf)
                verdict, _ = verdict_on(
                    figure, info, values, 1, ours, interval, figure.rounding, math.inf, ALPHA
                )
                kind = figure.statistic if figure.table == "T" else figure.table
                counts.setdefault(kind, Counter())[verdict] += 1
    return counts


def check_reproductions(studies: int = 1000, worse_studies: int = 100) -> int:
    """Print how often true and false reproductions get each verdict, and return the faults."""
    faults = 0
    for shape in SHAPES:
        for runs in RUNS:
            print(f"Errors {shape}, {runs} runs against a paper's {PAPER_RUNS}")
            worse = reproductions(runs, 1000, worse_studies, shape)
            for kind, counts in reproductions(runs, 1, studies, shape).items():
                rejected = (counts["better"] + counts["worse"]) / studies
                faults += rejected > MOST_REJECTED
                # A single run, or a best one, can be 1,000 times off by chance if the tail is long.
                faults += shape in LIGHT_TAILED and worse[kind]["reproduced"] > 0
                print(
                    f"  {kind}: a true reproduction is rejected in {rejected:.1%} and inconclusive "
                    f"in {counts['inconclusive'] / studies:.1%}; 1,000 times worse is "
                    f"{dict(worse[kind])}"
                )
    return faults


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
    faults += check_reproductions()
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
