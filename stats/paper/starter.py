"""A paper.yaml to start from, for some study folders."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from optcore.suites import locate
from stats.analysis.wording.names import paper_names
from stats.dataset import Dataset, ProblemInfo, ProblemKey
from stats.studies.reader import read_plan

STARTER = "paper.yaml"

_PANELS = 6
_HEAD = """\
# Edit this file, and build it again with: optrial paper THIS_FILE --out THIS_FOLDER
# Paths start at this folder. Each exhibit also takes caption, control, digits and width.
style:
  class: article  # or elsarticle, or IEEEtran
  # text_width: 160mm
  # digits: 3

algorithms:  # their order and names in every exhibit; each also takes a colour
"""


@dataclass
class _Comparison:
    """Problems that belong in one table, with the studies that ran them and each cell's key."""

    title: str
    problems: list[ProblemInfo]
    studies: dict[Path, Dataset] = field(default_factory=dict)
    keys: dict[tuple[str, ProblemKey], str] = field(default_factory=dict)
    budgets: frozenset[tuple[ProblemKey, int]] = frozenset()

    @property
    def algorithms(self) -> list[str]:
        return list(dict.fromkeys(label for label, _ in self.keys))

    def takes(self, other: "_Comparison") -> bool:
        """Say whether another study has the same problems and budgets, and no label in conflict."""
        alike = all(self.keys.get(cell, key) == key for cell, key in other.keys.items())
        return alike and self.budgets == other.budgets and not self.studies.keys() & other.studies


def starter(studies: Sequence[Path], folder: Path) -> str:
    """Return the text of a paper.yaml in this folder, with the usual exhibits of the studies."""
    plans = {study: read_plan(study) for study in studies}
    comparisons: list[_Comparison] = []
    for study, plan in plans.items():
        for new in _comparisons(study, plan, named=len(plans) > 1):
            if pooled := next((own for own in comparisons if own.takes(new)), None):
                pooled.studies |= new.studies
                pooled.keys |= new.keys
            else:
                comparisons.append(new)
    infos = {info.label: info for plan in plans.values() for info in plan.algorithms}
    names = paper_names(list(infos.values()))
    controls = [plan.options.get("control") for plan in plans.values()]
    order = dict.fromkeys([*(label for label in controls if label in names), *names])
    lines = [_HEAD.rstrip(), *(_line(label, {"name": names[label]}) for label in order)]
    lines += ["", "exhibits:"]
    taken = Counter[str]()
    for comparison in comparisons:
        suffix = re.sub(r"[^a-z0-9]+", "_", comparison.title.lower()).strip("_")[:60]
        suffix = f"_{suffix}" if suffix and len(comparisons) > 1 else ""
        for kind, entry in _exhibits(comparison, comparisons, folder):
            taken[name := kind + suffix] += 1
            lines.append(_line(name if taken[name] == 1 else f"{name}-{taken[name]}", entry))
        lines.append("")
    timing = _line("complexity", {"table": "complexity", "from": _path(studies[0], folder)})
    first = comparisons[0]
    searched = {"figure": "behaviour", **_selection(first, first.problems[:2], folder)}
    lines += [
        "  # This one replays the median runs, to draw how they searched.",
        f"  #{_line('behaviour', searched | {'algorithms': first.algorithms[:3]})[1:]}",
        "  # This one times every algorithm anew, which may take minutes.",
        f"  #{timing[1:]}",
    ]
    return "\n".join([*lines, ""])


def _comparisons(study: Path, plan: Dataset, named: bool) -> Iterator[_Comparison]:
    """Split a study by part, by suite, and by dimension where its problems recur at several."""
    dims = Counter(info.label for info in plan.problems)
    infos = {info.key: info for info in plan.problems}
    groups: dict[tuple[str, str, int | None], dict[tuple[str, ProblemKey], Any]] = {}
    for (label, key), cell in plan.cells.items():
        location = locate(infos[key].id or key[0])
        suite = location.suite.name if location else ""
        place = cell.part or "", suite, key[1] if dims[key[0]] > 1 else None
        groups.setdefault(place, {})[label, key] = cell
    for (part, suite, dim), cells in groups.items():
        several = len({other for own, other, _ in groups if own == part}) > 1
        words = [study.resolve().name if named else "", part, suite if several else ""]
        keys = {key for _, key in cells}
        yield _Comparison(
            " ".join([*words, f"d{dim}" if dim else ""]),
            [info for info in plan.problems if info.key in keys],
            {study: plan},
            {place: cell.key for place, cell in cells.items()},
            frozenset((key, cell.budget) for (_, key), cell in cells.items()),
        )


def _exhibits(
    comparison: _Comparison, others: Sequence[_Comparison], folder: Path
) -> Iterator[tuple[str, dict[str, Any]]]:
    problems, algorithms = comparison.problems, comparison.algorithms
    plans = list(comparison.studies.values())
    repeated = any(
        plan.cells[at].runs > 1 for plan in plans for at in comparison.keys.keys() & plan.cells
    )
    complete = [p for p in problems if all((a, p.key) in comparison.keys for a in algorithms)]
    whole = _selection(comparison, problems, folder)
    spread = np.linspace(0, len(problems) - 1, min(len(problems), _PANELS)).round().astype(int)
    shown = [problems[index] for index in spread]
    some = _selection(comparison, shown, folder)
    designs = all(info.measure == "best" for info in problems) and repeated
    statistics = {"statistics": ["best", "mean", "worst", "std"]} if designs else {}
    labels = [info.label for info in problems]
    siblings = [own for own in others if [info.label for info in own.problems] == labels]
    siblings = [own for own in siblings if own.studies.keys() == comparison.studies.keys()]
    yield "settings", {"table": "settings", **whole}
    if any("untuned" in info.tuned for plan in plans for info in plan.algorithms):
        yield "tuning", {"table": "tuning", **whole}
        yield "sensitivity", {"figure": "sensitivity", **whole}
    if any(info.ablation and info.label in algorithms for p in plans for info in p.algorithms):
        yield "ablation", {"table": "ablation", **whole}
    yield "results", {"table": "results", **whole, **statistics}
    if len(algorithms) > 1 and len(complete) > 1:
        yield "ranking", {"table": "ranking", **whole}
        yield "tests", {"table": "tests", **whole}
        yield "ranks", {"figure": "ranks", **whole}
    constrained = [info for info in problems if info.constrained][:_PANELS]
    if constrained and all((study / "designs.json").exists() for study in comparison.studies):
        yield "designs", {"table": "designs", **_selection(comparison, constrained, folder)}
    yield "convergence", {"figure": "convergence", **some}
    if repeated:
        yield "box", {"figure": "box", **some}
    dims = sorted({info.dim or 0 for own in siblings for info in own.problems})
    if comparison is siblings[-1] and len(dims) > len({info.dim for info in problems}):
        few = _selection(comparison, shown[: _PANELS - 1], folder)
        yield "scalability", {"figure": "scalability", **few, "dims": dims}


def _selection(
    comparison: _Comparison, problems: Sequence[ProblemInfo], folder: Path
) -> dict[str, Any]:
    """Return the fewest keys that choose these problems, and the comparison's algorithms."""
    paths = [_path(study, folder) for study in comparison.studies]
    chosen: dict[str, Any] = {"from": paths[0] if len(paths) == 1 else paths}
    plans = comparison.studies.values()
    every = {info.key for plan in plans for info in plan.problems}
    labels = list(dict.fromkeys(info.label for info in problems))
    prefix = labels[0].partition("/")[0]
    if set(labels) != {label for label, _ in every}:
        suite = {label for label, _ in every if label.startswith(f"{prefix}/")}
        chosen["problems"] = prefix if suite == set(labels) else labels
    keys = {info.key for info in problems}
    if keys != {key for key in every if key[0] in labels}:
        chosen["dims"] = sorted({info.dim or 0 for info in problems})
    ran = {label for plan in plans for label, key in plan.cells if key in keys}
    if not ran <= set(comparison.algorithms):
        chosen["algorithms"] = [label for label in comparison.algorithms if label in ran]
    return chosen


def _path(study: Path, folder: Path) -> str:
    return Path(os.path.relpath(study.resolve(), folder.resolve())).as_posix()


def _line(key: str, entry: dict[str, Any]) -> str:
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 10**6}
    return "  " + yaml.safe_dump({key: entry}, default_flow_style=True, **options).strip()[1:-1]
