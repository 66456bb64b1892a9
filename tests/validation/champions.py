"""Compare the champions with their competition entries.

    python -m tests.validation.champions lsrtde|colshade FILE.csv [FUNCTION ...]

`lsrtde` runs on CEC 2017 at D = 30 up to F28, and `colshade` on the 57 real-world problems, each 25
times at the official budget. Every run is added to FILE.csv as it ends, and is not made again.
Each problem gets a rank-sum test, by violation and then by value, with Holm's correction at 0.05.
Values are rounded to the digits that the entry printed, six or eight. OPTRIAL_REFERENCE must name
the folder of reference data.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu
from statsmodels.stats.multitest import multipletests

from optcore import get_problem, minimize
from optcore.suites import locate

RUNS = 25
COLUMNS = ["problem", "run", "value", "violation"]
NEEDED = {"lsrtde": 25, "colshade": 48}


def entry(reference: Path, algorithm: str) -> pd.DataFrame:
    """The entry's runs, with their dimension and the digits that it printed."""
    if algorithm == "lsrtde":
        runs = pd.read_csv(reference / "entries" / "cec2024_runs.csv")
        runs = runs.query("algorithm == 'L-SRTDE' and dim == 30")
        runs = runs[~runs["problem"].isin(["cec2017/f29", "cec2017/f30"])]
        return runs.assign(value=runs["error"], violation=0.0, digits=6)
    runs = pd.read_csv(reference / "suites" / "cec2020rw_runs.csv")
    runs = runs[runs["algorithm"] == "COLSHADE"].rename(columns={"best": "value"})
    dims = [locate(problem).member.dims[0] for problem in runs["problem"]]
    return runs.assign(dim=dims, digits=8)


def run(algorithm: str, problem: str, dim: int, seed: int) -> tuple[str, int, float, float]:
    suite = locate(problem).suite
    result = minimize(get_problem(problem, dim), algorithm, suite.budget(dim), seed)
    return problem, seed, result.f if suite.by_objective else result.error, result.violation


def compare(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """One row for each of our problems, with the verdict on it."""
    rows = {}
    for problem, own in ours.groupby("problem", sort=False):
        other = theirs[theirs["problem"] == problem]
        both = pd.concat([own, other])[["violation", "value"]]
        both = both.map(f"{{:.{other['digits'].max()}g}}".format).astype(float)
        ranks = both.groupby(["violation", "value"], dropna=False).ngroup().to_numpy()
        test = mannwhitneyu(ranks[: len(own)], ranks[len(own) :])
        rows[problem] = {
            "median": own["value"].median(),
            "entry's": other["value"].median(),
            "feasible": (own["violation"] == 0).sum(),
            "entry's feasible": (other["violation"] == 0).sum(),
            "a12": 1 - test.statistic / len(own) / len(other),
            "p": np.nan_to_num(test.pvalue, nan=1),
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    table["holm"] = multipletests(table["p"], method="holm")[1]
    side = np.where(table["a12"] > 0.5, "better", "worse")
    return table.assign(verdict=np.where(table["holm"] < 0.05, side, "level"))


def main() -> int:
    if not (reference := os.environ.get("OPTRIAL_REFERENCE")) or len(sys.argv) < 3:
        sys.exit(__doc__)
    algorithm, file, chosen = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    theirs = entry(Path(reference), algorithm)
    dims = theirs.groupby("problem", sort=False)["dim"].first().sort_values(kind="stable")
    if not file.exists():
        file.write_text(",".join(COLUMNS) + "\n")
    done = set(pd.read_csv(file)[["problem", "run"]].itertuples(index=False, name=None))
    for problem, dim in dims.items():
        for seed in range(1, RUNS + 1):
            if (problem, seed) not in done and (not chosen or problem.split("/")[1] in chosen):
                row = run(algorithm, problem, dim, seed)
                with file.open("a") as out:
                    print(*row, sep=",", file=out)
    ours = pd.read_csv(file).groupby("problem").filter(lambda runs: len(runs) == RUNS)
    table = compare(ours, theirs)
    print(table.to_string(float_format="{:.6g}".format))
    print(
        f"Of {len(table)} of the {len(dims)} problems:", table["verdict"].value_counts().to_dict()
    )
    passing = ["level"] if algorithm == "lsrtde" else ["level", "better"]
    return int(table["verdict"].isin(passing).sum() < NEEDED[algorithm])


if __name__ == "__main__":
    sys.exit(main())
