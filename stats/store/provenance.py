"""The software and the files that stored runs were computed with."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
import pyarrow.compute as pc

from stats.store.dependencies import DISTRIBUTION, Dependencies, decode
from stats.store.parts import Part, read_part


def unrecorded_versions(manifest: Mapping[str, Any]) -> dict[str, str]:
    """What is known for the rows of formats 1 and 2, whose manifest alone names versions."""
    key = "packages" if manifest.get("format_version", 3) < 3 else "earlier_packages"
    return {name: str(version) for name, version in (manifest.get(key) or {}).items()}


class Provenance(NamedTuple):
    """What some runs used.

    Attributes:
        versions: Each package's versions, joined by "and".
        dependencies: Those of the runs under each key.
    """

    versions: dict[str, str]
    dependencies: dict[str, Dependencies]


def read_provenance(
    parts: Sequence[Part], runs: pd.DataFrame, manifest: Mapping[str, Any]
) -> Provenance:
    """Read what these runs used. `runs` has the ``part`` and ``row`` of each."""
    packages: dict[str | None, None] = {}
    dependencies: dict[str, Dependencies] = defaultdict(dict)
    for part, rows in runs.groupby("part")["row"]:
        table = read_part(parts[int(part)], ["key", "packages", "dependencies"])
        table = table.take(rows.to_numpy(int))
        packages |= dict.fromkeys(pc.unique(table["packages"]).to_pylist())
        recorded = table.select(["key", "dependencies"]).drop_null()
        for key, text in set(zip(*recorded.to_pydict().values(), strict=True)):
            dependencies[key] |= decode(text)
    found = [json.loads(text) if text else unrecorded_versions(manifest) for text in packages]
    for used in dependencies.values():
        found.append({d.name: state for d, state in sorted(used.items()) if d.kind == DISTRIBUTION})
    versions = defaultdict(set)
    for each in found:
        for name, version in each.items():
            versions[name].add(version)
    joined = {name: " and ".join(sorted(each)) for name, each in versions.items()}
    return Provenance(joined, dict(dependencies))
