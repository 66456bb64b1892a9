"""The trusses with frequency limits, named by their number of bars. Areas are in m²."""

from optcore.details import Details
from optcore.problem import Problem
from optcore.problems.structures.benchmarks import frequency_trusses
from optcore.problems.structures.benchmarks.best_known import FREQUENCY_DESIGNS

# Each truss, with its least and greatest area.
_TRUSSES = {
    "10": (frequency_trusses.ten_bar, 0.645e-4, 50e-4),
    "37": (frequency_trusses.bridge, 1e-4, 10e-4),
    "52": (frequency_trusses.small_dome, 1e-4, 10e-4),
    "72": (frequency_trusses.seventy_two_bar, 0.645e-4, 30e-4),
    "120": (frequency_trusses.large_dome, 1e-4, 129.3e-4),
    "200": (frequency_trusses.two_hundred_bar, 0.1e-4, 30e-4),
}


def build(name: str, dim: int) -> Problem:
    generate, least, greatest = _TRUSSES[name]
    details = Details(unit="kg", optimum_x=FREQUENCY_DESIGNS[name])
    return generate().problem(f"truss_frequency/{name}", least, greatest, details)
