"""A paper's printed figures, as a sweep gives them under `report.published`."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from optcore.settings import as_list
from stats.errors import InputError

STATISTICS = (
    "best",
    "worst",
    "median",
    "mean",
    "std",
    "last_improvement",
    "evaluations_to_target",
    "rank_sum",
    "p",
)
ASSUMED_RUNS = 30

_TABLE_KEYS = {
    "name",
    "statistics",
    "figures",
    "runs",
    "dim",
    "errors",
    "target",
    "against",
    "quoted",
    "notes",
}
_NOTE_KEYS = {"algorithms", "problems", "statistics", "remark", "not_comparable"}


@dataclass(frozen=True)
class PrintedFigure:
    """One figure, as text so that its last digit is known.

    `runs` is None where the paper does not say. `std` and `p` are those printed beside it. `errors`
    says that the table gives errors, not objective values, and `target` is the error to be reached.
    A rank sum is that of the runs of `against` among these and the algorithm's. `quoted` marks an
    algorithm that the study does not run. `objection` is why the figure cannot be compared with any
    rerun.
    """

    table: str
    algorithm: str
    problem: str
    dim: int | None
    statistic: str
    text: str
    runs: int | None
    std: float | None
    p: float | None
    errors: bool
    target: float | None
    against: str | None
    quoted: bool
    remarks: tuple[str, ...]
    objection: str | None

    @property
    def rounding(self) -> float:
        """Half a unit of the last digit. A zero with an exponent is exact."""
        number = Decimal(self.text)
        if not number and "e" in self.text.lower():
            return 0.0
        return float(Decimal("0.5").scaleb(int(number.as_tuple().exponent)))


def read_printed(published: Any) -> tuple[str, list[PrintedFigure]]:
    """Return the paper's name and its figures, in the order given."""
    try:
        figures = [figure for table in published["tables"] for figure in _figures(table)]
        return str(published["paper"]), figures
    except KeyError as error:
        raise InputError(f"report.published lacks the key {error}") from error
    except (TypeError, AttributeError, ValueError) as error:
        raise InputError(f"report.published is malformed: {error}") from error


def with_new_labels(published: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """Return the same tables with its algorithms and problems under the new names."""

    def new(label: Any) -> str:
        return names.get(str(label), str(label))

    read_printed(published)  # refuses malformed ones
    tables = copy.deepcopy(published["tables"])
    for table in tables:
        table["figures"] = {
            new(algorithm): {new(problem): row for problem, row in rows.items()}
            for algorithm, rows in table["figures"].items()
        }
        if "against" in table:
            table["against"] = new(table["against"])
        for note in table.get("notes", []):
            for key in note.keys() & {"algorithms", "problems"}:
                note[key] = [new(label) for label in as_list(note[key])]
    return {**published, "tables": tables}


def _figures(table: Mapping[str, Any]) -> Iterator[PrintedFigure]:
    statistics, notes = table["statistics"], table.get("notes", [])
    unknown = [*table.keys() - _TABLE_KEYS, *set(statistics) - set(STATISTICS)]
    if unknown := unknown + [key for note in notes for key in note.keys() - _NOTE_KEYS]:
        raise ValueError(f"{table['name']} has the unknown key or statistic {unknown[0]!r}")
    runs = table.get("runs")
    if runs is not None and not (isinstance(runs, int) and runs > 1):
        raise ValueError(f"the runs of {table['name']} must be a whole number above 1")
    tests = ["rank_sum" in statistics, "p" in statistics, "against" in table]
    if any(tests) and not (all(tests) and runs):
        raise ValueError(f"the tests of {table['name']} need rank_sum, p, against and runs")
    for algorithm, rows in table["figures"].items():
        for problem, row in rows.items():
            texts = _row(str(row), statistics, f"{table['name']}, {algorithm} on {problem}")
            p = float(texts.pop("p")) if "p" in texts else None
            for statistic, text in texts.items():
                counted = statistic == "evaluations_to_target"
                place = {"algorithms": algorithm, "problems": problem, "statistics": statistic}
                mine = [n for n in notes if _applies(n, place)]
                yield PrintedFigure(
                    table=str(table["name"]),
                    algorithm=str(algorithm),
                    problem=str(problem),
                    dim=table.get("dim"),
                    statistic=statistic,
                    text=text,
                    runs=runs,
                    std=float(texts["std"]) if "std" in texts else None,
                    p=p,
                    errors=bool(table.get("errors")),
                    target=float(table["target"]) if counted else None,
                    against=table.get("against"),
                    quoted=bool(table.get("quoted")),
                    remarks=tuple(note["remark"] for note in mine if "remark" in note),
                    objection=next(
                        (n["not_comparable"] for n in mine if "not_comparable" in n), None
                    ),
                )


def _applies(note: Mapping[str, Any], place: Mapping[str, Any]) -> bool:
    """Whether a note covers a figure. It limits itself by lists of names, or by single ones."""
    limits = ((name, note[key]) for key, name in place.items() if key in note)
    return all(name in (limit if isinstance(limit, list) else [limit]) for name, limit in limits)


def _row(row: str, statistics: list[str], where: str) -> dict[str, str]:
    """Split a row into its figures, of which a dash marks one that is not printed."""
    texts = row.split()
    try:
        valid = all(text == "-" or Decimal(text).is_finite() for text in texts)
    except InvalidOperation:
        valid = False
    if not valid or len(texts) != len(statistics):
        raise ValueError(f"{where} needs a number or - for each of {', '.join(statistics)}")
    return {name: text for name, text in zip(statistics, texts, strict=True) if text != "-"}
