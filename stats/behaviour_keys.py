"""The keys with which a paper, a report and a program ask for the behaviour of stored runs."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from optcore.behaviour import Behaviour
from optcore.errors import ConfigError, unknown
from optcore.settings import checked
from stats.name_patterns import split_names

PANELS = ("history", "trajectory", "diversity", "exploration", "average", "convergence")


@dataclass(frozen=True)
class BehaviourKeys:
    """Checked keys, which docs/reference/behaviour.md explains."""

    panels: tuple[str, ...] = PANELS[:4]
    seed: int | None = None
    generation: int | None = None
    variables: tuple[int | str, ...] = ()
    contours: bool | None = None
    model_calls: int = 0

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "BehaviourKeys":
        """Return the keys among these, or raise `ConfigError` for a value that cannot be used."""
        panels = given.get("panels")
        panels = split_names(panels if isinstance(panels, list | tuple | None) else str(panels))
        for panel in panels:
            if panel not in PANELS:
                raise unknown("panel", panel, PANELS)
        variables = given.get("variables")
        if not isinstance(variables, list | tuple):
            variables = [] if variables is None else [variables]
        if len(variables) > 2:
            raise ConfigError(f"variables takes one or two names or numbers, not {len(variables)}")
        return cls(
            panels=tuple(dict.fromkeys(panels)) or cls.panels,
            seed=checked("seed", given.get("seed"), int | None, low=0),
            generation=checked("generation", given.get("generation"), int | None, low=2),
            variables=tuple(checked("a variable", each, int | str, low=1) for each in variables),
            contours=checked("contours", given.get("contours"), bool | None),
            model_calls=checked("model_calls", given.get("model_calls", 0), int, low=0),
        )


KEYS = tuple(field.name for field in fields(BehaviourKeys))


class ReplayedRuns(NamedTuple):
    """A report's keys, and by each cell's key its run's behaviour or why it has none."""

    keys: BehaviourKeys
    by_key: Mapping[str, Behaviour | str]
