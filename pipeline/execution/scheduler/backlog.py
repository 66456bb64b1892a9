"""The order in which runs are handed out."""

import random
from collections import deque
from typing import Any, NamedTuple

from pipeline.execution.costs import Costs
from pipeline.plan.cells import Cell, Run


class Recheck(NamedTuple):
    """A stored run whose best point is to be evaluated again, with what was stored of it."""

    cell: Cell
    seed: int
    round: str | None
    claim: dict[str, Any]

    def __str__(self) -> str:
        return str(Run(self.cell, self.seed))


class Backlog:
    """The work that has not been handed out, in an order that has no effect on any result.

    First come the rechecks and one run of every untried cell. That brings mistakes to light early
    and times every cell; it is shuffled so that the estimate is soon fair and workers compile
    different kernels. The rest follows with the longest first, so that workers finish together.
    """

    def __init__(self, missing: dict[Cell, list[int]], costs: Costs) -> None:
        self._costs = costs
        self.waiting = sum(map(len, missing.values()))
        untried = [cell for cell in missing if not costs.knows(cell)]
        random.Random(0).shuffle(untried)
        self._seeds = {cell: seeds[::-1] for cell, seeds in missing.items()}
        self._first = deque[Run | Recheck](Run(cell, self._seeds[cell].pop()) for cell in untried)
        self._by_cost = [cell for cell, seeds in self._seeds.items() if seeds]
        self._taken = self._next_sorting = 0

    def add(self, checks: list[Recheck]) -> None:
        self.waiting += len(checks)
        self._first.extendleft(reversed(checks))

    def drop(self, cells: set[Cell]) -> None:
        """Take out the runs of these cells."""
        kept = [work for work in self._first if isinstance(work, Recheck) or work.cell not in cells]
        self.waiting -= len(self._first) - len(kept)
        self.waiting -= sum(len(self._seeds.pop(cell, ())) for cell in cells)
        self._first = deque(kept)
        self._by_cost = [cell for cell in self._by_cost if cell not in cells]

    def take(self) -> Run | Recheck:
        self.waiting -= 1
        if self._first:
            return self._first.popleft()
        if self._taken >= self._next_sorting:  # ever more rarely, as the estimates settle
            self._by_cost.sort(key=lambda cell: self._costs.estimate(cell) or cell.spec.budget)
            self._next_sorting = 2 * self._taken + len(self._by_cost) // 8 + 1
        self._taken += 1
        cell = self._by_cost[-1]
        seed = self._seeds[cell].pop()
        if not self._seeds[cell]:
            self._by_cost.pop()
        return Run(cell, seed)
