"""The plan's notes on runs that will end inside their first population."""

from collections import defaultdict
from collections.abc import Iterable

from optcore.running.first_population import affordable
from optcore.wording import counted
from pipeline.plan.cells import Cell
from pipeline.user_code.loader import Loader


def first_population_notes(cells: Iterable[Cell], loader: Loader) -> list[str]:
    """Return a note for each such algorithm, and refuse a population too large to hold."""
    algorithms, short = {}, defaultdict(list)
    for cell in cells:
        planned, budget = cell.algorithm, cell.spec.budget
        if (key := repr(planned.spec)) not in algorithms:
            algorithms[key] = loader.algorithm(planned.spec)
        size = algorithms[key].size_of_first_population(cell.problem.dim) or 0
        if size >= budget:
            affordable(algorithms[key], cell.problem.dim, budget)
            short[planned.label].append((cell, size))
    notes = []
    for label, ((cell, size), *others) in short.items():
        more = f" and on {counted(len(others), 'other problem')}" if others else ""
        notes.append(
            f"{label} will not get past its first population on {cell.problem.label} (dim "
            f"{cell.problem.dim}: {size:,} points, and a budget of {cell.spec.budget:,}){more}, "
            "so it gets no verdict there. Raise the budget, or set a smaller population."
        )
    return notes
