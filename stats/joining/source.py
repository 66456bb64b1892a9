"""One input as its reader saw it, before the inputs are lined up with each other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from stats.dataset import Dataset, Reading

_ROLES = ("algorithm", "problem", "dim", "run", "result")


@dataclass(eq=False)
class Account:
    """What a reader has decided about an input so far, from which its Reading is made.

    `notes` are remarks about files. `caveats` are about results, and reach the conclusion.
    """

    name: str
    layout: str = ""
    roles: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    stated: Mapping[str, str] = field(default_factory=dict)  # what its tables' layouts share
    sense_unknown: bool = False  # whether nothing says that lower is better in its tables

    def note(self, remark: str, row: int | None = None) -> None:
        self.notes.append(f"{self.name}{'' if row is None else f', row {row}'}: {remark}")

    def leave_out(self, what: str, because: str = "") -> None:
        """List something as unused, with a note if that is a judgement which may be wrong."""
        self.left_out.append(what)
        if because:
            self.note(f"{what} {because} and was left out")

    def reading(self) -> Reading:
        roles = {role: self.roles[role] for role in (*_ROLES, *self.roles) if role in self.roles}
        left_out, notes = tuple(dict.fromkeys(self.left_out)), tuple(dict.fromkeys(self.notes))
        if len(notes) > 11:
            notes = (*notes[:10], f"{len(notes) - 10} more notes")
        return Reading(self.name, self.layout, roles, left_out, notes)


@dataclass(frozen=True)
class RunSource:
    """The runs of one study, table or result file, and where each came from.

    `data.problems` lists only the problems whose facts the input states. A table states none, and
    its runs carry `best`, `error` or a bare `value` just as its columns did. `groups` holds the
    pairs of problem and group in a table's `group` column. `maximize` is a table's sense, if its
    names or the user state one. Sources that were read alike may share an `account`.
    """

    name: str
    kind: Literal["study", "cec", "log", "published", "long", "wide"]
    data: Dataset
    rows: NDArray[np.int64] | None = None
    groups: frozenset[tuple[str, str]] = frozenset()
    maximize: bool | None = None
    account: Account = field(default_factory=lambda: Account(""))

    def with_caveats(self, caveats: Iterable[str]) -> "RunSource":
        """Return the source with these caveats after its own."""
        return replace(self, data=replace(self.data, caveats=(*self.data.caveats, *caveats)))

    def place(self, run: int) -> str:
        """Say where the run at this position of `data.runs` is written."""
        return self.name if self.rows is None else f"{self.name}, row {self.rows[run]}"
