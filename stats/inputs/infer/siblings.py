"""Tables that are laid out alike, and the roles that their names establish together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from stats.inputs.table.names import part_of, pieces_of
from stats.inputs.table.table import NAMES, Table
from stats.inputs.vocabulary import algorithm_in, problem_in

_JMETAL = re.compile(r"/.+/(N?HV|EP|I?GD\+?|SPREAD)$")


@dataclass(frozen=True)
class Siblings:
    """The tables that are laid out alike, whose names explain each other.

    `alone` says that each is the only table of its input, and `dims` that a dimension in a name
    tells results apart or matches them with others.
    """

    tables: Sequence[Table]
    alone: bool = False
    dims: bool = False

    @cached_property
    def texts(self) -> dict[str, set[str]]:
        return {place: {table.names[place] for table in self.tables} for place in NAMES}

    @cached_property
    def varying(self) -> list[str]:
        return [place for place in NAMES if len(self.texts[place]) > 1]

    @cached_property
    def places(self) -> dict[str, str]:
        """The place whose names establish each role: some are well known, and all are alike."""
        found: dict[str, str] = {}
        for place in (*self.varying, *NAMES[:-1]):
            texts = self.texts[place]
            known = sum(problem_in(text) is not None for text in texts)
            if 2 * known >= len(texts) and all(part_of(text, "problem") for text in texts):
                found.setdefault("problem", place)
            labels = {part_of(text, "algorithm") for text in texts}
            stems = {algorithm_in(label) or re.sub("[0-9]", "", label) for label in labels}
            brief = all(label and len(pieces_of(label)) < 6 for label in labels)
            if brief and len(stems) == len(labels) and any(map(algorithm_in, labels)):
                found.setdefault("algorithm", place)
        if all(name.endswith("_best_fit") for name in self.texts["file"]):  # mealpy
            found["algorithm"] = "file"
        if all(_JMETAL.search(table.path) for table in self.tables):
            found |= {"algorithm": "parent", "problem": "folder"}
        return found
