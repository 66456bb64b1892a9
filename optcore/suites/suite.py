"""The record of a suite: its problems, and the protocol and score of its competition."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from optcore.checkpoints import counts_at
from optcore.suites.score import Score, StandardScore

if TYPE_CHECKING:
    from optcore.problem import Problem


@dataclass(frozen=True)
class Member:
    """What is known of a suite's problem without building it.

    Attributes:
        name: The part of its id after the suite's name and a slash.
        dims: The dimensions that it has, or None if it takes any.
        group, note, centred: As in `Details`, to which they are copied.
        optimum: Stated where result files give errors that are measured from it.
        maximize: The same as the built problem's, for tables that carry only the id.
        in_suite: False if a study of the whole suite, and its competition, omit it.
        left_out_at: The dimensions at which they omit it.
    """

    name: str
    dims: tuple[int, ...] | None
    group: str | None = None
    note: str | None = None
    centred: bool = False
    optimum: float | None = None
    maximize: bool = False
    in_suite: bool = True
    left_out_at: tuple[int, ...] = ()


class Caveat(NamedTuple):
    """Sentences for a report's conclusion, if they apply to any (name, dimension) in it."""

    text: str
    applies: Callable[[str, int | None], bool] = lambda name, dim: True


@dataclass(frozen=True, kw_only=True)
class Suite:
    """A family of built-in problems. Where they are numbered, `members` is in that order.

    Attributes:
        build: Makes a problem from a member's name and a dimension, and imports what it needs only
            then. By default it is the function `build` of the module `optcore.problems.<name>`.
        variants: A pattern that may follow a member's name, for problems too many to list.
        by_objective: Results are compared by the objective, such as a weight, and not by the error.
        stop_error: A smaller error counts as 0 and ends the run.
        runs: How many runs the competition asks for, or None if the suite has no competition.
        dims: The competition's dimensions; empty where each problem has its own.
        budget: The competition's budget at a dimension, or None if it sets none.
        target: The error at which a run succeeds.
        shares: The shares of the budget at which errors are recorded at a dimension, where they
            are not the usual ones.
        result_rows: How many rows the competition's result files may have, the usual number first.
        score: The name of a standard score, or one of the suite's own.
        caveats: What a reader must know before setting results beside the competition's.
        methods: A sentence for the methods of a report.
    """

    name: str
    title: str
    members: Sequence[Member]
    build: "Callable[[str, int], Problem] | None" = None
    variants: str = ""
    by_objective: bool = False
    stop_error: float | None = None
    runs: int | None = None
    dims: tuple[int, ...] = ()
    budget: Callable[[int], int | None] = lambda dim: None
    target: float = 1e-8
    shares: Callable[[int], Sequence[float]] | None = None
    result_rows: tuple[int, ...] = ()
    score: StandardScore | Score | None = None
    caveats: tuple[Caveat, ...] = ()
    methods: str = ""

    @property
    def has_competition(self) -> bool:
        return self.runs is not None

    @property
    def groups(self) -> list[str]:
        """The groups of its members, in their order."""
        return list(dict.fromkeys(member.group for member in self.members if member.group))

    @property
    def size(self) -> int:
        """How many problems the competition has, counting each dimension."""
        dims = self.dims or (None,)
        return sum(self.competes(member, dim) for member in self.members for dim in dims)

    def competes(self, member: Member, dim: int | None) -> bool:
        """Say whether the competition has this member at this dimension."""
        official = not self.dims or dim in self.dims
        return member.in_suite and official and dim not in member.left_out_at

    def number_of(self, name: str) -> int | None:
        """Return the number, from 1, of the member that has this name or a variant of it."""
        if self.variants:
            name = re.sub(f"(?:{self.variants})$", "", name)
        return next((n for n, member in enumerate(self.members, 1) if member.name == name), None)

    def label(self, number: int) -> str:
        """Return the id of the member with this number."""
        return f"{self.name}/{self.members[number - 1].name}"

    def optimum(self, number: int) -> float | None:
        """Return the optimum of the member with this number, if the record states it."""
        optimum = self.members[number - 1].optimum
        return None if optimum is None else float(optimum)

    def checkpoints(self, dim: int, budget: int) -> list[int]:
        """Return the count at each checkpoint. Under a tiny budget some are equal."""
        return counts_at(budget, self.shares(dim) if self.shares else None)


def group_of(number: int, last_of_each: Mapping[str, int]) -> str:
    """Return a numbered function's group, given the number of the last function in each."""
    return next(group for group, last in last_of_each.items() if number <= last)
