"""What each input's reading takes from the other inputs, before they are joined."""

from collections.abc import Sequence
from dataclasses import replace

from optcore.suites import locate
from optcore.wording import listed
from stats.inputs.table.apply import FUNCTION
from stats.inputs.table.table import grouped
from stats.inputs.vocabulary import plain
from stats.joining.source import RunSource

_TABLES = ("long", "wide")
_CELL = ["algorithm", "problem"]


def align(sources: Sequence[RunSource]) -> list[RunSource]:
    """Settle problems, their groups and printed means, and give each source its caveats."""
    if len(sources) > 1:
        _match_problems(sources)
        _mark_printed(sources)
    pairs = {pair for source in sources for pair in source.groups}
    groups = dict(pairs)
    if pairs and (
        len(groups) < len(pairs) or not all(groups.values()) or len(set(groups.values())) < 2
    ):
        account = next(source.account for source in sources if source.groups)
        account.note("the column 'group' does not divide the problems into groups and was ignored")
        sources = [replace(source, groups=frozenset()) for source in sources]
    return [source.with_caveats(source.account.caveats) for source in sources]


def _match_problems(sources: Sequence[RunSource]) -> None:
    """Read a table's Sphere as a study's classic/sphere. F5 may be of any suite, so it is not."""
    known = {p for s in sources if s.kind not in _TABLES for p in s.data.runs["problem"].unique()}
    by_name = grouped(sorted(known), lambda label: plain(label.rpartition("/")[2]))
    located = [location.suite for location in map(locate, known) if location]
    suites = sorted({suite.name for suite in located if suite.has_competition})
    for source in (source for source in sources if source.kind in _TABLES):
        runs = source.data.runs
        own = [name for name in runs["problem"].unique() if name not in known and "/" not in name]
        numbered = [name for name in own if FUNCTION.fullmatch(name)]
        found = {name: by_name.get(plain(name), []) for name in own if name not in numbered}
        if same := {name: labels[0] for name, labels in found.items() if len(labels) == 1}:
            runs["problem"] = runs["problem"].replace(same)
            pairs = (f"{name} as {label}" for name, label in same.items())
            source.account.caveats.append(f"Problems were matched by name: {listed(pairs, 3)}.")
        if numbered and suites:
            source.account.caveats.append(
                f"A table's {listed(numbered, 2)} name no suite, so they were kept apart from the "
                f"other inputs' problems. To match them, pass --cec-suite {suites[0]}."
            )


def _mark_printed(sources: Sequence[RunSource]) -> None:
    """Mark a wide table's single values beside runs as printed, and keep namesakes apart."""
    with_runs = [s for s in sources if (s.data.runs["run"] != "").any()]
    repeated = any(s.data.runs.duplicated(["algorithm", "problem", "dim"]).any() for s in with_runs)
    cells = {cell for s in with_runs for cell in s.data.runs[_CELL].itertuples(False, None)}
    for source in sources:
        runs = source.data.runs
        means = runs[runs["printed"]][_CELL].itertuples(False, None)
        if clashing := sorted({cell[0] for cell in means if cell in cells}):
            names = {name: f"{name} (printed)" for name in clashing}
            runs["algorithm"] = runs["algorithm"].replace(names)
            source.account.note(
                f"other inputs have runs of {listed(clashing, 3)}, so the means here are named "
                f"like {names[clashing[0]]!r}"
            )
        if repeated and source.kind == "wide" and (runs["run"] == "").all():
            runs["printed"] = runs["status"] == "ok"
            source.account.layout = source.account.layout.replace("single values", "printed means")
