"""The table of each algorithm's settings, as the studies ran them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from optcore.wording import listed, span
from stats.dataset import CellInfo, ProblemKey
from stats.errors import InputError
from stats.paper.material import Material
from stats.report.table import ReportTable, TableCell

_MOST_VALUES = 4


def settings(material: Material) -> list[ReportTable]:
    dataset = material.dataset
    if not dataset.cells:
        raise InputError("only a study folder knows its algorithms' settings")
    cells: dict[str, dict[ProblemKey, CellInfo]] = {info.label: {} for info in dataset.algorithms}
    for (label, key), cell in dataset.cells.items():
        cells.setdefault(label, {})[key] = cell
    constrained = {info.key for info in dataset.problems if info.constrained}
    columns: dict[str, dict[str, str]] = {"Settings": {}, "Runs": {}, "Evaluations": {}}
    for label, own in ((label, own) for label, own in cells.items() if own):
        named = _settings({key: cell.settings for key, cell in own.items()}, material.other_names)
        columns["Settings"][label] = named or "none"
        columns["Runs"][label] = span(cell.runs for cell in own.values())
        columns["Evaluations"][label] = _budget(own)
        if handlers := [own[key].constraint_handler for key in own if key in constrained]:
            columns.setdefault("Constraint handling", {})[label] = _distinct(
                map(_handler, handlers)
            )
    shared = {
        name: next(iter(texts.values()))
        for name, texts in columns.items()
        if name != "Settings" and len(set(texts.values())) == 1
    }
    material.numbers |= {(name.split()[0].lower(),): text for name, text in shared.items()}
    varying = [name for name in columns if name not in shared]
    rows: list[list[TableCell | str]] = [
        [label, *(columns[name].get(label, "–") for name in varying)]
        for label, own in cells.items()
        if own
    ]
    notes = [" ".join(f"{name}: {text}." for name, text in shared.items())] if shared else []
    if outside := [material.names[label] for label, own in cells.items() if not own]:
        notes.append(f"The results of {listed(outside)} were not computed here.")
    title = f"Settings of the algorithms{material.scope}"
    return [ReportTable(None, title, ["Algorithm", *varying], rows, notes)]


def _settings(by_problem: Mapping[ProblemKey, Mapping[str, Any]], names: Mapping[str, str]) -> str:
    """Return "population = 50, f = 0.5", with spaces that keep each setting on one line."""
    texts = []
    given = dict.fromkeys(name for own in by_problem.values() for name in own)
    for name in sorted(given, key=lambda name: name == "bounds_rule"):
        values = {key: own.get(name) for key, own in by_problem.items()}
        if any(value is not None for value in values.values()):
            shown = names.get(name, name.replace("_", "\xa0"))
            texts.append(f"{shown}\xa0=\xa0{_by_problem(values)}")
    return ", ".join(texts)


def _by_problem(values: Mapping[ProblemKey, Any]) -> str:
    """Return the one value, or each with the problems or dimensions that have it."""
    users: dict[str, list[ProblemKey]] = {}
    for key, value in values.items():
        users.setdefault(_text(value), []).append(key)
    if len(users) == 1:
        return next(iter(users))
    dims = [sorted({dim or 0 for _, dim in keys}) for keys in users.values()]
    if sum(map(len, dims)) == len({dim for _, dim in values}):
        places = [f"D\xa0=\xa0{listed(map(str, own))}" for own in dims]
    else:
        labels = (dict.fromkeys(label for label, _ in keys) for keys in users.values())
        places = [listed(own, _MOST_VALUES) for own in labels]
    return " or ".join(f"{text} ({place})" for text, place in zip(users, places, strict=True))


def _budget(cells: Mapping[ProblemKey, CellInfo]) -> str:
    budgets = {key: cell.budget for key, cell in cells.items()}
    per_dim = {budget / (dim or 1) for (_, dim), budget in budgets.items()}
    if len(set(budgets.values())) > 1 and len(per_dim) == 1 and min(per_dim).is_integer():
        return f"{min(per_dim):,.0f}\xa0D"
    if len(set(budgets.values())) > _MOST_VALUES:
        return span(budgets.values())
    return _by_problem({key: f"{budget:,}" for key, budget in budgets.items()})


def _handler(handler: Mapping[str, Any]) -> str:
    own = ", ".join(
        f"{key}\xa0=\xa0{_text(value)}" for key, value in handler.items() if key != "name"
    )
    return f"{handler.get('name', 'feasibility')}" + (f" ({own})" if own else "")


def _distinct(texts: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(texts))


def _text(value: Any) -> str:
    if isinstance(value, bool) or value is None:
        return {True: "yes", False: "no", None: "default"}[value]
    if isinstance(value, Mapping):
        return f"({', '.join(f'{key}: {_text(own)}' for key, own in value.items())})"
    if isinstance(value, Sequence) and not isinstance(value, str):
        return f"({', '.join(map(_text, value))})"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
