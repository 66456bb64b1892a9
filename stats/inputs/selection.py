"""Renaming algorithms and problems, and choosing a subset of the results."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from optcore.wording import nearest
from stats.dataset import AlgorithmInfo
from stats.errors import InputError
from stats.joining.source import RunSource
from stats.name_patterns import matching, split_names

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
        for old in names.keys() - set(present):
            raise _unknown("--rename", old, present)
        return [_relabelled(source, lambda label: names.get(label, label)) for source in sources]

    def subset(self, sources: Sequence[RunSource]) -> list[RunSource]:
        """Return the runs that were asked for, by their old names or their new ones."""
        wanted = {}
        for column in ("algorithm", "problem", "dim"):
            if given := split_names(getattr(self, f"{column}s")):
                present, names = _present(sources, column), self._names()
                found = (_matches(column, names.get(name, name), present) for name in given)
                wanted[column] = {label for labels in found for label in labels}
        if not wanted:
            return list(sources)
        kept = [own for source in sources if len((own := _only(source, wanted)).data.runs)]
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


def _matches(column: str, name: str, present: Sequence[Any]) -> list[Any]:
    found = matching(name, present)
    if not found:
        raise _unknown(f"--{column}s", name, list(map(str, present)))
    return found


def _unknown(option: str, name: str, present: Sequence[str]) -> InputError:
    hint = f"; the nearest is {nearest(name, present)!r}" if present else ""
    return InputError(f"{option}: the inputs have no {name!r}{hint}")


def _relabelled(source: RunSource, new: Callable[[str], str]) -> RunSource:
    data = source.data
    runs = data.runs.copy()
    for column in ("algorithm", "problem"):
        runs[column] = runs[column].map(new).astype(object)
    options = dict(data.options)
    if options.get("control"):
        options["control"] = new(options["control"])
    data = replace(
        data,
        runs=runs,
        algorithms=tuple(_renamed(a, new) for a in data.algorithms),
        problems=tuple(replace(p, label=new(p.label)) for p in data.problems),
        cells={(new(a), (new(p), dim)): cell for (a, (p, dim)), cell in data.cells.items()},
        designs=tuple(
            {**d, "algorithm": new(d["algorithm"]), "problem": new(d["problem"])}
            for d in data.designs
        ),
        options=options,
    )
    return replace(source, data=data, groups=frozenset((new(p), g) for p, g in source.groups))


def _renamed(info: AlgorithmInfo, new: Callable[[str], str]) -> AlgorithmInfo:
    ablation = info.ablation and {**info.ablation, "of": new(info.ablation["of"])}
    return replace(info, label=new(info.label), ablation=ablation)


def _only(source: RunSource, wanted: Mapping[str, set[Any]]) -> RunSource:
    def has(**labels: Any) -> bool:
        return all(label in wanted.get(column, [label]) for column, label in labels.items())

    data = source.data
    rows = data.runs[list(wanted)].isin({k: list(v) for k, v in wanted.items()}).all(axis=1)
    options = {k: v for k, v in data.options.items() if k != "control" or has(algorithm=v)}
    data = replace(
        data,
        runs=data.runs[rows].reset_index(drop=True),
        algorithms=tuple(a for a in data.algorithms if has(algorithm=a.label)),
        problems=tuple(p for p in data.problems if has(problem=p.label, dim=p.dim)),
        cells={
            (a, (p, dim)): cell
            for (a, (p, dim)), cell in data.cells.items()
            if has(algorithm=a, problem=p, dim=dim)
        },
        designs=tuple(
            d for d in data.designs if has(**{k: d[k] for k in ("algorithm", "problem", "dim")})
        ),
        options=options,
    )
    numbers = None if source.rows is None else source.rows[rows.to_numpy(bool)]
    return replace(source, data=data, rows=numbers)
