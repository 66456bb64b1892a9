"""Renaming algorithms and problems, and choosing a subset of the results."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optcore.wording import nearest
from stats.dataset import AlgorithmInfo
from stats.errors import InputError
from stats.joining.join import fill_dimensions
from stats.joining.source import RunSource
from stats.name_patterns import matching, split_names
from stats.printed_figures import with_new_labels

Names = str | int | Iterable[str | int] | None


@dataclass(frozen=True)
class Selection:
    """The options `rename`, `algorithms`, `problems` and `dims`. An empty one selects all."""

    rename: str | Mapping[str, str] | None = None
    algorithms: Names = None
    problems: Names = None
    dims: Names = None

    def renamed(self, sources: Sequence[RunSource]) -> list[RunSource]:
        """Return the sources with the new names, which may be of algorithms or of problems."""
        names = self._names()
        if not names:
            return list(sources)
        present = _present(sources, "algorithm") + _present(sources, "problem")
        for old in names:
            if old not in present:
                raise _unknown("--rename", old, present)
        return [_rewritten(source, names, {}) for source in sources]

    def subset(self, sources: Sequence[RunSource]) -> list[RunSource]:
        """Return the runs that were asked for, by their old names or their new ones."""
        wanted: dict[str, set[Any]] = {}
        for column in ("algorithm", "problem", "dim"):
            if given := split_names(getattr(self, f"{column}s")):
                present, names = _present(sources, column), self._names()
                for name in (names.get(name, name) for name in given):
                    if not (found := matching(name, present)):
                        raise _unknown(f"--{column}s", name, list(map(str, present)))
                    wanted.setdefault(column, set()).update(found)
        dims = wanted.pop("dim", None)
        kept = _only(sources, wanted) if wanted else list(sources)
        if dims:
            caveats = fill_dimensions(kept)  # first, or the runs that state none would be lost
            kept = [source.with_caveats(caveats) for source in _only(kept, {"dim": dims})]
        if not kept:
            raise InputError("no result is of those algorithms, problems and dimensions at once")
        return kept

    def _names(self) -> dict[str, str]:
        if not isinstance(self.rename, str):
            return dict(self.rename or {})
        pairs = [pair.rpartition("=") for pair in re.findall(r"[^=]+=[^,]*|.+", self.rename)]
        names = {old.strip(", "): new.strip() for old, _, new in pairs}
        if not all((*names, *names.values())):
            raise InputError(f"--rename takes OLD=NEW,..., not {self.rename!r}")
        return names


def _present(sources: Sequence[RunSource], column: str) -> list[Any]:
    return list(dict.fromkeys(v for s in sources for v in s.data.runs[column].dropna().unique()))


def _unknown(option: str, name: str, present: Sequence[str]) -> InputError:
    hint = f"; the nearest is {nearest(name, present)!r}" if present else ""
    return InputError(f"{option}: the inputs have no {name!r}{hint}")


def _only(sources: Sequence[RunSource], wanted: Mapping[str, set[Any]]) -> list[RunSource]:
    """Return the sources that have runs with the `wanted` labels, with only those runs."""
    subsets = (_rewritten(source, {}, wanted) for source in sources)
    return [source for source in subsets if len(source.data.runs)]


def _rewritten(
    source: RunSource, names: Mapping[str, str], wanted: Mapping[str, set[Any]]
) -> RunSource:
    """Return a source with only what has the `wanted` labels, under the new `names`."""

    def has(**labels: Any) -> bool:
        return all(label in wanted.get(column, [label]) for column, label in labels.items())

    def new(label: str) -> str:
        return names.get(label, label)

    def renamed(info: AlgorithmInfo) -> AlgorithmInfo:
        ablation = info.ablation and {**info.ablation, "of": new(info.ablation["of"])}
        tuned = dict(info.tuned)
        if "untuned" in tuned:
            tuned["untuned"] = new(tuned["untuned"])
        return replace(info, label=new(info.label), ablation=ablation, tuned=tuned)

    data = source.data
    rows = np.ones(len(data.runs), dtype=bool)
    for column, labels in wanted.items():
        rows &= data.runs[column].isin(labels).to_numpy()
    runs = data.runs[rows].reset_index(drop=True)
    for column in ("algorithm", "problem"):
        runs[column] = runs[column].map(new).astype(object)
    options = dict(data.options)
    if (control := options.pop("control", None)) and has(algorithm=control):
        options["control"] = new(control)
    if names and options.get("published"):
        options["published"] = with_new_labels(options["published"], names)
    problems = (p for p in data.problems if has(problem=p.label, dim=p.dim))
    data = replace(
        data,
        runs=runs,
        algorithms=tuple(renamed(a) for a in data.algorithms if has(algorithm=a.label)),
        problems=tuple(replace(p, label=new(p.label)) for p in problems),
        cells={
            (new(a), (new(p), dim)): cell
            for (a, (p, dim)), cell in data.cells.items()
            if has(algorithm=a, problem=p, dim=dim)
        },
        designs=tuple(
            {**d, "algorithm": new(d["algorithm"]), "problem": new(d["problem"])}
            for d in data.designs
            if has(**{column: d[column] for column in wanted})
        ),
        options=options,
    )
    numbers = None if source.rows is None else source.rows[rows]
    groups = frozenset((new(problem), group) for problem, group in source.groups)
    return replace(source, data=data, rows=numbers, groups=groups)
