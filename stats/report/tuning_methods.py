"""The sentences of the methods that say who was tuned, on what, and who was not."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from optcore.wording import counted, listed
from stats.analysis.result import Analysis
from stats.analysis.samples import in_order


def tuning_methods(analysis: Analysis) -> Iterator[str]:
    """Yield nothing unless some algorithm is known to be tuned."""

    def were(labels: Iterable[str]) -> str:
        names = [analysis.names.get(label, label) for label in in_order(labels)]
        return f"{listed(names)} {'was' if len(names) == 1 else 'were'}"

    infos = [info for info in analysis.dataset.algorithms if info.label in analysis.algorithms]
    alike: dict[tuple[int, str], list[str]] = defaultdict(list)
    for info in (info for info in infos if info.tuned):
        protocol = info.tuned["runs"], _problems(info.tuned["problems"])
        alike[protocol].append(info.tuned.get("untuned", info.label))
    if not alike:
        return
    for (runs, problems), labels in sorted(alike.items()):
        each = " each" if len(labels) > 1 else ""
        yield f"{were(labels)} tuned with {counted(runs, 'run')}{each} on {problems}."
    if analysis.tuning:
        held_out = all(result.held_out for result in analysis.tuning)
        yield (
            "The search started from the defaults and raced settings by their runs' ranks on each "
            "problem, with new settings drawn by Thompson sampling from a Gaussian "
            f"process. The gain was measured {'on held-out problems ' if held_out else ''}with "
            "fresh seeds."
        )
    seen = [entry for entry in analysis.audit if entry.kind == "tuned_on_test"]
    if seen:
        count = len({(entry.problem, entry.dim) for entry in seen})
        yield (
            f"{were({entry.algorithm for entry in seen})} tested on {counted(count, 'problem')} "
            "that the tuning had used."
        )
    else:
        yield "No algorithm was tested on a problem that its tuning had used."
    tuned = {label for labels in alike.values() for label in labels}
    planned = {label for label, _ in analysis.dataset.cells}
    others = {info.label for info in infos if not (info.tuned or info.ablation)} - tuned
    if untuned := others & planned:
        yield f"{were(untuned)} not tuned."
    if unknown := others - planned:
        yield f"It is not recorded whether {were(unknown)} tuned."


def _problems(dims_by_problem: Mapping[str, list[int]]) -> str:
    """Name the problems, with each suite once: ``3 problems (cec2014/f1, f2 and f4; D = 10)``."""
    members: dict[str, list[str]] = defaultdict(list)
    for name in in_order(dims_by_problem):
        suite, _, member = name.partition("/")
        members[suite].append(member if members[suite] and member else name)
    details = [listed(names) for names in members.values()]
    if dims := sorted({dim for own in dims_by_problem.values() for dim in own}):
        details.append(f"D = {', '.join(map(str, dims))}")
    return f"{counted(len(dims_by_problem), 'problem')} ({'; '.join(details)})"
