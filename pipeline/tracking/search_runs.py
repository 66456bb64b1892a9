"""The runs of a tuning's search, which ``search.csv`` lists and no cell of the study holds."""

import csv
from collections.abc import Mapping
from pathlib import Path

from optcore.wording import not_a_formula
from pipeline.store.study_files import SEARCH_TABLE, study_files
from pipeline.tracking.records.single_run import Row, RunLabels
from stats.errors import reading


def search_labels(
    folder: Path, manifest: Row, colours: Mapping[str, str]
) -> dict[tuple[str, int], RunLabels]:
    """Return the labels of each run of a finished search, by its key and seed."""
    entries = manifest.get("search", {}).get("problems")
    if not entries or not study_files(folder).owns(SEARCH_TABLE):
        return {}
    problems = {(not_a_formula(entry["label"]), str(entry["dim"])): entry for entry in entries}
    algorithms = {not_a_formula(label): label for label in colours}
    labels = {}
    path = folder / SEARCH_TABLE
    with reading(path), path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            label = algorithms.get(row["algorithm"])
            facts = problems.get((row["problem"], row["dim"]))
            if label and facts and row.get("key"):  # or else the table is about to be replaced
                name = f"{label} #{row['candidate']}"
                own = RunLabels(name, facts["label"], facts, colours[label], in_search=True)
                labels[row["key"], int(row["seed"])] = own
    return labels
