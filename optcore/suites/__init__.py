"""The catalogue of suites: what `list`, a study's plan and the report know of a problem by its id.

Every module here that defines `SUITE` is found by itself. None may import Numba as it loads, so
compiled formulas belong in `optcore.problems`.
"""

import pkgutil
from importlib import import_module
from typing import NamedTuple

from optcore.suites.suite import Member, Suite

# Listings and reports put these first, in this order, and any other after them by name.
_FIRST = (
    "cec2022", "cec2020", "cec2020_early", "cec2020rw", "cec2019", "cec2017", "cec2014", "cec2006",
    "cec2005", "bbob", "classic", "yao", "design", "pv", "truss", "truss_frequency", "frame", "dam",
)  # fmt: skip


class PlaceInSuite(NamedTuple):
    """A problem's suite, and its number there, from 1."""

    suite: Suite
    number: int

    @property
    def member(self) -> Member:
        return self.suite.members[self.number - 1]


def discover() -> dict[str, Suite]:
    """Import this package's modules, and return their suites by name."""
    names = dict.fromkeys([*_FIRST, *(module.name for module in pkgutil.iter_modules(__path__))])
    modules = [import_module(f"{__name__}.{name}") for name in names]
    return {module.SUITE.name: module.SUITE for module in modules if hasattr(module, "SUITE")}


SUITES = discover()


def locate(id: str) -> PlaceInSuite | None:
    """Return where the problem with this id is, or None if it is not built in."""
    prefix, _, name = id.partition("/")
    if prefix not in SUITES:
        return None
    number = SUITES[prefix].number_of(name)
    return None if number is None else PlaceInSuite(SUITES[prefix], number)
