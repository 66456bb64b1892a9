"""Saying which stored runs no longer count, and why."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from optcore.wording import counted, listed
from pipeline.plan.cells import Cell
from pipeline.plan.stored_form import identity_columns
from pipeline.store.inventory import Inventory

_MOST_LINES, _MOST_NAMES = 12, 3


def describe_outdated(
    missing: Mapping[Cell, list[int]],
    inventory: Inventory,
    reasons: Mapping[tuple[str, int], str],
    planned: set[str],
) -> str:
    """The lines on the missing runs that are stored in another form, or "" if there are none.

    Args:
        reasons: By key and seed, why a row under a cell's own key does not count.
        planned: The keys of all cells.
    """
    earlier = defaultdict(list)
    for key, identity in sorted(inventory.identities.items(), key=lambda e: -e[1]["finished"]):
        if key not in planned:
            earlier[identity["algorithm"], identity["problem"], identity["dim"]].append(key)
    counts: Counter[str] = Counter()
    for cell, seeds in missing.items():
        if cell.key in inventory.finished:
            counts.update(filter(None, (reasons.get((cell.key, seed)) for seed in seeds)))
            seeds = [seed for seed in seeds if (cell.key, seed) not in reasons]
        for key in earlier.get((cell.algorithm.label, cell.problem.label, cell.problem.dim), ()):
            rest = [seed for seed in seeds if seed not in inventory.finished[key]]
            counts[_difference(cell, inventory.identities[key])] += len(seeds) - len(rest)
            seeds = rest
    if not (total := counts.total()):
        return ""
    ranked = [(reason, count) for reason, count in counts.most_common() if count]
    lines = [f"  {count:,} because {reason}" for reason, count in ranked[:_MOST_LINES]]
    if others := sum(count for _, count in ranked[_MOST_LINES:]):
        lines.append(f"  {others:,} for other such reasons")
    verb = "counts" if total == 1 else "count"
    return "\n".join([f"{counted(total, 'stored run')} no longer {verb}:", *lines])


def some_of(things: Iterable[object]) -> str:
    """Return `listed` of the things' distinct names, in alphabetical order."""
    return listed(sorted(set(map(str, things))), _MOST_NAMES)


def have_changed(things: Iterable[object]) -> str:
    names = set(map(str, things))
    return f"{some_of(names)} {'has' if len(names) == 1 else 'have'} changed"


def _difference(cell: Cell, stored: Mapping[str, Any]) -> str:
    """What differs between a cell and an earlier one with its labels. No value is shown, since an
    earlier format may have stored a secret."""
    if found := list(_known_differences(cell, stored)):
        return have_changed(found)
    if stored["problem_revision"] is None:
        return f"the definition of {cell.problem.label}, or its revision in optrial, has changed"
    return f"the bounds of {cell.problem.label} or a value from the environment have changed"


def _known_differences(cell: Cell, stored: Mapping[str, Any]) -> Iterator[str]:
    now, algorithm, problem = identity_columns(cell), cell.algorithm, cell.problem
    if any(stored[name] != now[name] for name in ("algorithm_id", "revision")):
        codes = (columns["revision"].rpartition("+")[2] for columns in (stored, now))
        if algorithm.spec.source and len(set(codes)) > 1:
            yield f"the code of {algorithm.family}"
        else:
            yield f"the revision of {algorithm.family} in optrial or its library"
    else:
        before = json.loads(stored["settings"])
        for name, value in algorithm.settings.items():
            if before.get(name, value) != value:
                yield f"the setting {name} of {algorithm.family}"
    if stored["problem_revision"] not in (None, problem.revision):
        own = problem.spec.source is not None
        yield f"the {'code or an argument' if own else 'revision'} of {problem.label}"
    if stored["budget"] != now["budget"]:
        yield "the budget"
    if stored["constraint_handler"] != now["constraint_handler"]:
        yield "the constraint handler"
