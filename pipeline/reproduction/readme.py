"""The texts of a package that are written for its reader."""

import re
import shlex
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from optcore.wording import counted, listed
from pipeline.reproduction.kept_study import KeptStudy
from pipeline.reproduction.resuming import variables_read
from pipeline.versions import package_versions
from stats.store.schema import OK

_MOST_NAMES = 40

_README = """\
# Supplement

This package holds the runs of {count}, with the sources and settings that made them. It was
written by optrial {version}.

## Check the results

In this folder, install the pinned versions into a new environment, and recompute a sample of the
runs:

    pip install -r {requirements}
    optrial verify .

`optrial verify` also takes the archive itself. It runs the code in this package with your rights,
so it asks first. `--sample N` sets the number of runs that it recomputes for each study.

Every file must have the hash in `SHA256SUMS`, and every run's best point must give its stored
value. Where the CPU rounds as the authors' did and the versions are theirs, a recomputed run must
be the same in every digit. Elsewhere it must start from the same value, and may then take another
path. Such runs must not end on one side of the stored results more often than chance allows.

## Use the results

    optrial stats {name} --out report
    optrial run {name} out=again

The first command writes the tables and figures. The second computes the whole study again.

| In each study's folder | Content |
| --- | --- |
| `runs.csv` | A row for each run. |
| `runs/` | The same runs with their best points and traces, as Parquet. |
| `sweep.yaml` | The settings. |
| `study.yaml` | Each algorithm's settings on each problem, with the defaults filled in. |
| `sources/` | The authors' code, and the data that they have listed. |
| `requirements.txt` | The versions that the runs were made with. |
"""


class PackedStudy(NamedTuple):
    """What a package holds of a study.

    Attributes:
        name: Its folder in the package.
        held: The user's files and objects that it has.
        named_only: The files that its runs have used and that are left out, each with its hash.
    """

    name: str
    study: KeptStudy
    held: list[str]
    named_only: dict[str, str]
    python: list[str]
    cpus: list[str]


def readme(studies: Sequence[PackedStudy]) -> str:
    first = studies[0].name
    opening = _README.format(
        count="one study" if len(studies) == 1 else f"{len(studies)} studies",
        version=package_versions(["optrial"]).get("optrial", ""),
        requirements=shlex.quote(f"{first}/requirements.txt"),
        name=shlex.quote(first),
    )
    return "\n".join([opening, *map(_section, studies)])


def requirements(study: KeptStudy, versions: dict[str, list[str]]) -> str:
    """Return the pins, given each package's versions with the most used first."""
    for entry in study.manifest["algorithms"]:
        libraries = entry.get("facts", {}).get("packages", {})
        versions = {name: [version] for name, version in libraries.items()} | versions
    others = {name for entry in study.manifest["problems"] for name in entry.get("packages", ())}
    others -= versions.keys()
    unrecorded = package_versions(sorted(others))
    lines = [f"# Python {' and '.join(versions.get('python', []))}"]
    for name, (most, *rest) in versions.items():
        if name != "python":
            lines.append(f"{name}=={most}" + (f"  # some runs had {listed(rest)}" if rest else ""))
    lines += [
        f"{n}=={v}  # as installed at packing" for n, v in unrecorded.items() if n != "python"
    ]
    return "\n".join(lines) + "\n"


def _section(packed: PackedStudy) -> str:
    study = packed.study
    failed = len(study.runs) - study.runs["status"].to_pylist().count(OK)
    programs = {
        f"{name} {version}"
        for entry in study.manifest["algorithms"]
        for name, version in entry.get("facts", {}).get("programs", {}).items()
    }
    codes = study.index.codes_in_use()
    facts = {
        "Runs": f"{study.size:,}" + (f", with {counted(failed, 'failure')}" if failed else ""),
        "Algorithms": _names(cell.algorithm for cell in study.cells),
        "Problems": _names(cell.problem for cell in study.cells),
        "Dimensions": listed(map(str, sorted({cell.dim for cell in study.cells}))),
        "Code": _names(code.entry for code in codes if not code.python),
        "Pickled Python objects": _names(c.written[2].lstrip(":") for c in codes if c.python),
        "Environment variables to set": _names(variables_read(study.index)),
        "Python": listed(packed.python) if packed.python else "",
        "Programs": _names(sorted(programs)),
        "Computed on": _names(packed.cpus),
    }
    lines = [f"## {_code(packed.name)}", "", *(f"- {k}: {v}" for k, v in facts.items() if v)]
    if "search" in study.manifest:
        lines += [
            "",
            "This is a tuning, and the runs above test what it chose. `search.csv` has each run of "
            "the search, and `tuned.yaml` is a sweep with the chosen settings. `optrial run` with "
            "`out=again` repeats the search too.",
        ]
    if packed.named_only:
        lines += [
            "",
            "The runs also used these files, which are not in the package. Get them from the "
            "authors, and name their folder with `--data`. Each is given with the start of its "
            "SHA-256.",
            "",
            *(f"- {_code(name)}: `{digest}`" for name, digest in sorted(packed.named_only.items())),
        ]
    return "\n".join(lines) + "\n"


def _names(names: Iterable[str]) -> str:
    distinct = list(map(_code, dict.fromkeys(names)))
    return listed(distinct, _MOST_NAMES) if distinct else ""


def _code(text: str) -> str:
    """Return a code span, in which Markdown leaves a user's text alone."""
    longest = max(map(len, re.findall("`+", text)), default=0)
    fence, space = "`" * (longest + 1), " " if longest else ""
    return f"{fence}{space}{text}{space}{fence}"
