"""What a wrapper is told, and what it passes on for each argument of the wrapped code."""

from collections.abc import Mapping, Sequence

from optcore.algorithms.adapters.inspection.roles import CONSTANT_ROLES
from optcore.algorithms.adapters.inspection.texts import GAP
from optcore.algorithms.adapters.spec import Parameter

TOLD = {
    "objective": "a function of a point, or of a batch with a point in each row, to be minimised",
    "lower": "the lower bound of each variable",
    "upper": "the upper bound of each variable",
    "dim": "the number of variables",
    "population": "the setting of that name",
    "iterations": "a count that optrial fits to the budget; if you use budget instead, delete it",
    "budget": "the number of evaluations after which the run is ended",
    "seed": "the run's seed; the global generators have been seeded already",
}
"""The arguments of a wrapper, which are named for their roles."""


def values_for(
    parameters: Sequence[Parameter], roles: Mapping[str, str], spelt: Mapping[str, str]
) -> dict[str, str]:
    """Return the expression for each parameter that has a role or no default.

    `spelt` has the language's expressions for roles that are not the wrapper's own arguments.
    """
    constants = {role: str(value) for role, value in CONSTANT_ROLES.items()}
    known = {**{role: role for role in TOLD}, **constants, **spelt}
    return {
        p.name: _written(p.default, spelt) if p.shown_in else known.get(roles.get(p.name, ""), GAP)
        for p in parameters
        if p.required or p.shown_in or roles.get(p.name) in known
    }


def _written(value: object, spelt: Mapping[str, str]) -> str:
    return spelt[str(value).lower()] if isinstance(value, bool) else repr(value)


def arguments_needed(values: Mapping[str, str]) -> list[str]:
    """Return the wrapper's arguments: those in use, and all that a gap might need."""
    text = " ".join(values.values())
    spare = {"population", "iterations"} if GAP in text and "budget" not in text else set()
    always = {"objective", "lower", "upper", "dim", "budget", *spare}
    return [role for role in TOLD if role in always or role in text]


def legend(arguments: Sequence[str], mark: str) -> str:
    """Return a comment that says what each of the wrapper's arguments is."""
    return "".join(f"{mark} {name}: {TOLD[name]}\n" for name in arguments)
