"""However a table is disguised, the outcome is the right numbers or a question.

An unknown column among the algorithms of a wide table is an algorithm by definition, if it is
like them. So the stray columns here are of the kinds that files have: counts, sizes and noise.
"""

import numpy as np
import pandas as pd
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from stats.errors import InputError, UnclearInputError
from stats.inputs import read_inputs

WORDS = ["zork", "Quux", "blarg", "Wibble", "frob", "Plugh", "xyzzy", "Grault", "thud", "Waldo"]
SHAPES = [
    "long",
    "long without runs",
    "wide runs",
    "wide means",
    "statistics",
    "files",
    "run files",
]
DISGUISES = ["rename a column", "rename all", "stray column", "stray row", "transpose", "file"]


def results(rng):
    names = rng.choice(["PSO", "GWO", "DE", "mine", "New2"], 3, replace=False)
    problems = [f"F{k}" for k in range(1, 9)]
    index = pd.MultiIndex.from_product(
        [names, problems, range(1, 6)], names=["algorithm", "problem", "run"]
    )
    scales = 10.0 ** rng.permutation(8)[index.codes[1]]
    return index.to_frame(index=False).assign(error=rng.uniform(1, 3, len(index)) * scales)


def tables(runs, shape):
    """Return the files that hold these runs in one shape."""
    cells = runs.groupby(["problem", "algorithm"])["error"]
    if shape == "files":
        summary = cells.agg(["min", "mean", "std"]).reset_index()
        return {name: own.drop(columns="algorithm") for name, own in summary.groupby("algorithm")}
    if shape == "run files":
        wide = runs.pivot(index=["algorithm", "problem"], columns="run", values="error")
        return {
            name: wide.loc[name].add_prefix("Run ").reset_index() for name in wide.index.levels[0]
        }
    made = {
        "long": runs,
        "long without runs": runs.drop(columns="run"),
        "wide runs": runs.pivot(index=["problem", "run"], columns="algorithm")[
            "error"
        ].reset_index(),
        "wide means": cells.mean().unstack().reset_index(),
        "statistics": cells.agg(["min", "mean", "std"]).reset_index(),
    }
    return {"results": made[shape]}


def disguise(name, table, disguises, seed):
    """Return a file's name and text. The same seed disguises all files of a folder alike."""
    rng = np.random.default_rng(seed)
    words, table = list(rng.permutation(WORDS)), table.reset_index(drop=True)
    if "stray row" in disguises:
        label, numbers = words.pop(), table.select_dtypes(float)
        row = [numbers.sum(), numbers.mean(), numbers.mean() * 0 + rng.uniform(0, 9)][
            rng.integers(3)
        ]
        labels = {column: label for column in ("problem", "run") if column in table}
        labels |= {"algorithm": table["algorithm"][0]} if "algorithm" in table else {}
        table = pd.concat([table, pd.DataFrame([{**labels, **row}])], ignore_index=True)
    if "stray column" in disguises:
        size = len(table)
        kinds = [np.arange(size) + 7, rng.integers(100, 999, size), np.full(size, 0.25)]
        kinds.append(rng.uniform(0, 1, size))
        table.insert(rng.integers(table.shape[1] + 1), words.pop(), kinds[rng.integers(len(kinds))])
    if "rename all" in disguises:
        table.columns = [f"{words[0]}{chr(97 + i)}" for i in range(table.shape[1])]
    elif "rename a column" in disguises:
        table = table.rename(columns={rng.choice(table.columns): words.pop()})
    if "file" in disguises:
        name = f"{words.pop()}{sum(map(ord, name))}"
    if "transpose" in disguises:
        return name, table.T.to_csv(header=False)
    return name, table.to_csv(index=False)


def by_problem(runs, column):
    """Return the means of each problem, without any name."""
    means = runs.groupby(["problem", "algorithm"])[column].mean()
    return sorted(sorted(own) for _, own in means.groupby("problem"))


@settings(max_examples=40, phases=[Phase.generate])
@given(
    seed=st.integers(0, 10**6),
    shape=st.sampled_from(SHAPES),
    disguises=st.sets(st.sampled_from(DISGUISES), max_size=3),
)
def test_the_outcome_is_the_right_numbers_or_a_question(tmp_path_factory, seed, shape, disguises):
    runs, folder = results(np.random.default_rng(seed)), tmp_path_factory.mktemp("disguised")
    for name, table in tables(runs, shape).items():
        name, text = disguise(name, table, disguises, seed)
        (folder / f"{name}.csv").write_text(text)
    try:
        data = read_inputs(folder)
    except UnclearInputError as question:
        assert 0 < len(question.answers) <= 4
        return
    except InputError as refusal:
        assert "--columns" in str(refusal) or "layout" in str(refusal)
        return
    np.testing.assert_allclose(by_problem(data.runs, "value"), by_problem(runs, "error"))
