"""The kinds of exhibit that paper.yaml can name."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from stats.behaviour_keys import KEYS as BEHAVIOUR_KEYS
from stats.paper import figures, tables
from stats.paper.ablation import ablation
from stats.paper.behaviour import behaviour
from stats.paper.complexity import complexity
from stats.paper.designs import designs
from stats.paper.material import Material
from stats.paper.panels import Panels
from stats.paper.settings import settings
from stats.paper.tuning import sensitivity, tuning
from stats.report.table import ReportTable

Built = TypeVar("Built")


class Kind(NamedTuple, Generic[Built]):
    """How an exhibit is built, and the keys that it takes beyond those of all exhibits."""

    build: Callable[[Material], Built]
    keys: tuple[str, ...] = ()


TABLES: dict[str, Kind[list[ReportTable]]] = {
    "results": Kind(tables.results, ("statistics",)),
    "ranking": Kind(tables.ranking),
    "tests": Kind(tables.tests, ("show",)),
    "settings": Kind(settings),
    "designs": Kind(designs, ("literature",)),
    "ablation": Kind(ablation, ("show",)),
    "tuning": Kind(tuning, ("show",)),
    "complexity": Kind(complexity, ("function", "dims", "evaluations", "repeats")),
}

FIGURES: dict[str, Kind[Panels]] = {
    "ranks": Kind(figures.ranks),
    "convergence": Kind(figures.convergence, ("bands",)),
    "box": Kind(figures.box),
    "scalability": Kind(figures.scalability),
    "sensitivity": Kind(sensitivity),
    "behaviour": Kind(behaviour, BEHAVIOUR_KEYS),
}
