"""Random results, written in every layout, read back as the same numbers."""

import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from stats.inputs import read_inputs
from tests.stats.inputs.test_tables import workbook

KEYS = ["algorithm", "problem", "dim"]
FEW = settings(max_examples=2, phases=[Phase.generate])
SHARES = [1, 2, 3, 5, *range(10, 101, 10)]


def draw(seed):
    """Return runs whose problems differ in scale, as real ones do."""
    rng = np.random.default_rng(seed)
    algorithms = ["PSO", *rng.choice(["L-SHADE", "Mine2", "ÉDA", "xyz"], rng.integers(1, 3), False)]
    functions, runs = rng.integers(3, 5), rng.integers(8, 11)
    index = pd.MultiIndex.from_product(
        [algorithms, [f"F{k + 1}" for k in range(functions)], [10, 20], range(1, runs + 1)],
        names=[*KEYS, "run"],
    )
    frame = index.to_frame(index=False)
    scales = dict(zip(frame["problem"].unique(), 10.0 ** np.array([3, -3, 6, 0]), strict=False))
    return frame.assign(value=rng.uniform(1, 9, len(frame)) * frame["problem"].map(scales))


def moments(runs):
    return runs.groupby(KEYS)["value"].agg(["mean", "std"])


def shown(runs, form):
    cells = moments(runs).apply(lambda row: form.format(*row.tolist()), axis=1)
    return cells.unstack("algorithm")


def lines(path, rows, separator=" "):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows), "utf-8")


def grid(runs, rows, columns):
    return runs.pivot(index=rows, columns=columns, values="value")


def curves(runs, steps):
    return np.arange(steps, 0, -1)[:, None] * runs["value"].to_numpy()


def long(runs, folder):
    runs.sample(frac=1, random_state=1).to_csv(folder / "a.csv")


def long_renamed(runs, folder):
    names = ["optimizer_name", "func_id", "n_dims", "TrialNo", "final_fitness"]
    runs.set_axis(names, axis=1).to_csv(folder / "a.csv", sep=";", decimal=",", index=False)


def long_without_runs(runs, folder):
    runs.drop(columns="run").to_csv(folder / "a.tsv", sep="\t", index=False)


def json_records(runs, folder):
    (folder / "a.json").write_text(json.dumps(runs.to_dict("records")))


def steps_in_rows(runs, folder):
    steps = [runs.assign(generation=step, value=runs["value"] * (4 - step)) for step in (1, 2, 3)]
    pd.concat(steps).to_csv(folder / "a.csv", index=False)


def algorithm_columns(runs, folder):
    grid(runs, ["problem", "dim", "run"], "algorithm").to_csv(folder / "a.csv")


def problem_columns(runs, folder):
    grid(runs, ["algorithm", "dim", "run"], "problem").to_csv(folder / "a.csv")


def run_columns(runs, folder):
    for (name, dim), own in runs.groupby(["algorithm", "dim"]):
        grid(own, "problem", "run").add_prefix("Run ").to_csv(folder / f"{name}_{dim}D.csv")


def sheet_per_dimension(runs, folder):
    tables = {
        d: grid(own, ["problem", "run"], "algorithm").reset_index()
        for d, own in runs.groupby("dim")
    }
    sheets = {f"D={dim}": [list(t), *t.to_numpy().tolist()] for dim, t in tables.items()}
    (folder / "a.xlsx").write_bytes(workbook(**sheets))


def mealpy(runs, folder):
    for (name, dim), own in runs.groupby(["algorithm", "dim"]):
        (folder / f"dim{dim}").mkdir(exist_ok=True)
        grid(own, "run", "problem").to_csv(folder / f"dim{dim}/{name}_best_fit.csv", index=False)


def evolopy(runs, folder):
    steps = pd.DataFrame(curves(runs, 3).T, columns=["Iter1", "Iter2", "Iter3"])
    table = runs[KEYS].set_axis(["Optimizer", "objfname", "dim"], axis=1)
    table = table.assign(ExecutionTime=0.5, Individual="[0.1 0.2\n 0.3]").join(steps)
    table.to_csv(folder / "experiment_details.csv", index=False)


def jmetal(runs, folder):
    table = runs.set_axis(["Algorithm", "Problem", "dim", "ExecutionId", "IndicatorValue"], axis=1)
    both = [table.assign(IndicatorName="EP"), table.assign(IndicatorName="Time", IndicatorValue=1)]
    pd.concat(both).to_csv(folder / "QualityIndicatorSummary.csv", index=False)


def list_per_cell(runs, folder):
    for (name, problem, dim), own in runs.groupby(KEYS):
        lines(folder / name / f"{problem}_D{dim}.txt", own[["value"]].to_numpy())


def mat_matrices(runs, folder):
    for (name, dim), own in runs.groupby(["algorithm", "dim"]):
        matrix = grid(own, "problem", "run").to_numpy()
        scipy.io.savemat(folder / f"{name}_D{dim}.mat", {"out": matrix})


def cec(checkpoints, extra=()):
    def write(runs, folder):
        for (name, problem, dim), own in runs.groupby(KEYS):
            rows = [*curves(own, checkpoints), *([count] * len(own) for count in extra)]
            lines(folder / f"{name}_{problem[1:]}_{dim}.txt", rows)

    return write


def cec2017real(runs, folder):
    for (name, problem, dim), own in runs.groupby(KEYS):
        pairs = (pair for run in curves(own, 14).T for pair in zip(SHARES, run, strict=True))
        rows = [["funcid", "dim", "milestone", "error"], *([problem[1:], dim, *p] for p in pairs)]
        lines(folder / f"results_{name}" / f"results_{problem[1:]}_{dim}.txt", rows, ",")


def iohprofiler(runs, folder):
    for (name, problem), both in runs.groupby(KEYS[:2]):
        scenarios = []
        for dim, own in both.groupby("dim"):
            blocks = ([["evaluations raw_y"], [1, 2 * y], [7, y]] for y in own["value"])
            lines(folder / name / f"{problem}/{dim}.dat", [row for rows in blocks for row in rows])
            logged = [
                {"instance": 1, "evals": 9, "best": {"evals": 7, "y": y}} for y in own["value"]
            ]
            scenarios.append(
                {"dimension": int(dim), "path": f"{problem}/{dim}.dat", "runs": logged}
            )
        content = {"function_id": 99, "function_name": problem, "algorithm": {"name": name}}
        content |= {"attributes": ["evaluations", "raw_y"], "scenarios": scenarios}
        (folder / name / f"IOHprofiler_{problem}.json").write_text(json.dumps(content))


def coco(runs, folder):
    for (name, problem, dim), own in runs.groupby(KEYS):
        blocks = ([["% f evaluations"], [1, 0, 2 * y, 0, 0], [7, 0, y, 0, 0]] for y in own["value"])
        lines(folder / name / f"{problem}_{dim}.dat", [row for rows in blocks for row in rows])
        settings = f"funcId = {problem[1:]}, DIM = {dim}, Precision = 1e-08, algId = '{name}'"
        entries = (f"{run}:9|{y:.1e}" for run, y in zip(own["run"], own["value"], strict=True))
        rows = [[settings], ["%"], [f"{problem}_{dim}.dat", *entries]]
        lines(folder / name / f"{problem}_{dim}.info", rows, ", ")


def plus_minus(runs, folder):
    shown(runs, "{} ± {}").to_csv(folder / "a.csv")


def brackets_transposed(runs, folder):
    shown(runs, "{}({}) +").stack().unstack("problem").to_csv(folder / "a.csv")


def statistic_columns(runs, folder):
    runs.groupby(KEYS)["value"].describe().to_csv(folder / "a.csv")


def statistic_rows(runs, folder):
    table = runs.groupby(KEYS)["value"].agg(["min", "mean", "std"]).stack().unstack("algorithm")
    table.to_excel(folder / "a.xlsx")


def merged_headers(runs, folder):
    table = moments(runs).unstack("algorithm").swaplevel(axis=1).sort_index(axis=1)
    table.to_excel(folder / "a.xlsx")


def affixed_headers(runs, folder):
    table = moments(runs).unstack("algorithm")
    table.set_axis([f"{b}_{a}" for a, b in table.columns], axis=1).to_csv(folder / "a.csv")


def latex(runs, folder):
    text = ""
    for dim, own in shown(runs, r"$\mathbf{{{}}} \pm {}$").groupby("dim"):
        rows = [["Function", *own], *([p, *row] for (p, _), row in own.iterrows())]
        body = "".join(" & ".join(row) + " \\\\ \\hline\n" for row in rows)
        text += f"\\begin{{table}}\\caption{{Errors, $D={dim}$}}\n"
        text += f"\\begin{{tabular}}{{l*{{3}}{{r}}}}\n{body}\\end{{tabular}}\\end{{table}}\n"
    (folder / "a.tex").write_text(text, "utf-8")


def markdown_sections(runs, folder):
    rows = []
    for dim, own in shown(runs, "**{} +/- {}**").groupby("dim"):
        rows += [[f"Results in {dim} dimensions"], ["", "Function", *own, ""], ["|---|---|"]]
        rows += [["", problem, *row, ""] for (problem, _), row in own.iterrows()]
    lines(folder / "a.md", rows, "|")


RUNS = {
    **{
        write.__name__: write
        for write in (
            *(long, long_renamed, long_without_runs, json_records, steps_in_rows),
            *(algorithm_columns, problem_columns, run_columns, sheet_per_dimension, list_per_cell),
            *(mealpy, evolopy, jmetal, mat_matrices, cec2017real, iohprofiler, coco),
        )
    },
    "cec2017": cec(14),
    "cec2020": cec(16),
    "cec2022": cec(16, [200_000]),
}
MEANS = [
    *(plus_minus, brackets_transposed, statistic_columns, statistic_rows, merged_headers),
    *(affixed_headers, latex, markdown_sections),
]
STATED = {mat_matrices: "problem=rows,run=header"}  # no name says what the axes are


def read_back(write, runs, factory):
    folder = factory.mktemp("results")
    write(runs, folder)
    files = list(folder.iterdir())
    read = read_inputs(files if len(files) == 1 else folder, columns=STATED.get(write)).runs
    read["problem"] = read["problem"].str.replace(".*/f", "F", regex=True)
    return read


@pytest.mark.parametrize("layout", RUNS)
@FEW
@given(seed=st.integers(0, 10**6))
def test_runs_come_back(tmp_path_factory, layout, seed):
    runs = draw(seed)
    read = read_back(RUNS[layout], runs, tmp_path_factory)
    ours, theirs = (t.sort_values([*KEYS, "value"]) for t in (read, runs))
    assert ours[KEYS].to_numpy().tolist() == theirs[KEYS].to_numpy().tolist()
    np.testing.assert_allclose(ours["value"], theirs["value"], rtol=1e-15)
    assert not read["printed"].any()


@pytest.mark.parametrize("write", MEANS)
@FEW
@given(seed=st.integers(0, 10**6))
def test_means_and_deviations_come_back(tmp_path_factory, write, seed):
    runs = draw(seed)
    read = read_back(write, runs, tmp_path_factory).sort_values(KEYS)
    assert read[KEYS].to_numpy().tolist() == list(map(list, moments(runs).index))
    np.testing.assert_allclose(read[["value", "printed_std"]], moments(runs), rtol=1e-15)
    assert read["printed"].all()
