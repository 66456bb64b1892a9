"""Reading a competition's figures as rows of printed means."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from optcore.suites import SUITES
from optcore.wording import listed, nearest
from stats.dataset import Dataset, ProblemInfo, run_table
from stats.errors import InputError
from stats.input_names import PUBLISHED
from stats.inputs.published.competitions import COMPETITIONS, Competition
from stats.joining.builtin import cec_optimum, described
from stats.joining.source import Account, RunSource

_FIGURES = ("runs", "best", "worst", "median", "std", "step")


def competition_of(name: str) -> tuple[str, Competition]:
    """Return the competition that an input such as published:cec2017/jSO names, with its key."""
    key = name.removeprefix(PUBLISHED).partition("/")[0].lower().removesuffix("_early")
    if key not in COMPETITIONS:
        known = listed(f"{PUBLISHED}{key}" for key in COMPETITIONS)
        raise InputError(f"{name} is no competition whose figures optrial has; those are {known}")
    return key, COMPETITIONS[key]


def read_published(name: str) -> RunSource:
    """Read the figures of every entry of a competition, or of the one after the slash."""
    key, competition = competition_of(name)
    suite = SUITES[competition.suite]
    table = pd.read_csv(Path(__file__).with_name(f"{key}.csv"))
    if wanted := name.partition("/")[2]:
        table = table[table["entry"] == _entry(name, wanted, list(table["entry"].unique()))]
    feasible = table.get("feasible", table["runs"])
    runs = run_table(
        {
            "algorithm": table["entry"],
            "problem": table["function"].map(suite.label),
            "dim": table["dim"],
            "run": "",
            "best" if suite.by_objective else "error": table["mean"],
            "feasible": feasible > 0,
            "violation": table.get("least_violation", 0.0),
            "budget": table["dim"].map(suite.budget),
            "printed": True,
            "printed_feasible": feasible,
            "printed_violation": table.get("violation", np.nan),
            "printed_violation_std": table.get("violation_std", np.nan),
        }
        | {f"printed_{figure}": table[figure] for figure in _FIGURES}
    )
    keys = runs[["problem", "dim"]].drop_duplicates().itertuples(False, None)
    problems = () if suite.by_objective else tuple(_problem(label, int(dim)) for label, dim in keys)
    roles = {"result": f"summary figures from {competition.source}"}
    account = Account(name, f"the entries of {competition.title}", roles)
    return RunSource(
        name, "published", Dataset(runs, (), problems), maximize=False, account=account
    )


def _entry(name: str, wanted: str, entries: list[str]) -> str:
    """Return the entry of that name, whatever its case."""
    _, competition = competition_of(name)
    if found := [entry for entry in entries if entry.casefold() == wanted.casefold()]:
        return found[0]
    for omission in competition.omissions:
        if wanted.casefold() in map(str.casefold, omission.entries):
            raise InputError(f"{name} is left out, because {omission.reason}")
    raise InputError(
        f"{name}: {competition.title} has no such entry; the nearest is "
        f"{nearest(wanted, entries)!r}, of {listed(entries)}"
    )


def _problem(label: str, dim: int) -> ProblemInfo:
    return replace(described(label, dim), id=label, measure="error", optimum=cec_optimum(label))
