"""The truss benchmarks, named by their number of bars. Areas are in in² and weights in pounds."""

from collections.abc import Callable
from functools import partial

from optcore.details import Details
from optcore.problem import Problem
from optcore.problems.structures.benchmarks import standard_trusses
from optcore.problems.structures.benchmarks.best_known import TRUSS_AREAS
from optcore.problems.structures.sizing.truss_model import Truss

# Each truss, with its least and greatest area.
_TRUSSES: dict[str, tuple[Callable[[], Truss], float, float]] = {
    "10": (standard_trusses.ten_bar, 0.1, 35.0),
    "25": (standard_trusses.twenty_five_bar, 0.01, 3.4),
    "72": (standard_trusses.seventy_two_bar, 0.1, 4.0),
    "200": (standard_trusses.two_hundred_bar, 0.1, 20.0),
    "942": (partial(standard_trusses.tower, centre_load=1.0), 1.0, 200.0),
    "942b": (partial(standard_trusses.tower, centre_load=1.5), 1.0, 200.0),
}


def build(name: str, dim: int) -> Problem:
    generate, least, greatest = _TRUSSES[name]
    details = Details(unit="lb", optimum_x=TRUSS_AREAS[name])
    return generate().problem(f"truss/{name}", least, greatest, details)
