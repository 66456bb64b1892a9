"""Compare the native rivals with outside figures: python -m tests.validation.rivals

Our mean agrees with a figure when it is within two of the standard deviations that the source gives
for its own runs. GWO's paper has none that can be used, so there the margin is a tenth of the
exponent for a vanishing error, 1 on Rosenbrock's plateau, and half the value otherwise.

The table also gives random search's mean. A figure that it comes near says nothing about a rival.
"""

import dataclasses
import math
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from optcore import Problem, get_problem, minimize
from tests.validation.other_versions import CENTRES

RUNS = 30


@dataclasses.dataclass(frozen=True)
class Figure:
    source: str
    algorithm: str
    name: str
    problem: Callable[[], Problem]
    budget: int
    settings: dict
    value: float
    margin: float
    log: bool = False
    """The figure is a mean of log10(error)."""

    @property
    def known_to_differ(self) -> bool:
        return (self.algorithm, self.name) in DIFFERENCES

    @property
    def within_chance(self) -> bool:
        return (self.algorithm, self.name) in WITHIN_CHANCE

    def at_random(self) -> "Figure":
        """The same protocol with random search in the rival's place."""
        handler = {k: v for k, v in self.settings.items() if k == "constraint_handler"}
        return dataclasses.replace(self, algorithm="random_search", settings=handler)

    def ours(self, runs: int, first_seed: int = 1) -> float:
        problem = self.problem()
        values = [
            minimize(problem, self.algorithm, self.budget, seed, **self.settings).f
            for seed in range(first_seed, first_seed + runs)
        ]
        if not problem.constrained:
            values = np.subtract(values, problem.optimum)
        return float(np.mean(np.log10(np.maximum(values, 1e-300)) if self.log else values))


def _built_in(id, dim, bounds=None):
    return f"{id}, D = {dim}", partial(get_problem, id, dim, bounds=bounds)


def _mirjalili():
    """Tables 5 and 6 of the GWO paper: 30 wolves, 500 iterations."""
    figure = partial(Figure, "Mirjalili et al. 2014", "gwo")
    for name, mean in [("sphere", 6.59e-28), ("schwefel_2_22", 7.18e-17), ("ackley", 1.06e-13)]:
        exponent = math.log10(mean)
        yield figure(*_built_in(f"classic/{name}", 30), 15_000, {}, exponent, -exponent / 10, True)
    for name, mean, margin in [("rosenbrock", 26.81, 1), ("step_smooth", 0.8166, 0.41)]:
        yield figure(*_built_in(f"classic/{name}", 30), 15_000, {}, mean, margin)


def _ravan():
    """Table 3: 20 members, 100 iterations. Cuckoo search evaluates twice in each."""
    boxes = {"sphere": (-5.12, 5.12), "ackley": (-15, 30), "rosenbrock": (-5, 10)}
    for algorithm, budget, printed in [
        ("cuckoo", 4020, [(209, 32.0), (17.9, 0.2), (1.66e6, 3.06e5)]),
        ("bat", 2020, [(514, 147), (18.8, 0.412), (5.43e6, 1.9e6)]),
        ("firefly", 2020, [(132, 20.0), (15.6, 0.483), (6.15e5, 1.53e5)]),
        ("dragonfly", 2020, [(237, 79.1), (17.5, 1.38), (2.3e6, 1.15e6)]),
    ]:
        for (name, box), (mean, sd) in zip(boxes.items(), printed, strict=True):
            problem = _built_in(f"classic/{name}", 200, box)
            settings = {"population": 20}
            yield Figure("Ravan et al. 2026", algorithm, *problem, budget, settings, mean, 2 * sd)


def _varaee():
    """Tables 2 to 4, Keane's bump: 20 x dim members, 2,000 x dim evaluations."""
    for algorithm, own, printed in [
        ("firefly_yarpiz", {}, [(-0.4005, 0.0876), (-0.3736, 0.0875), (-0.3144, 0.0424)]),
        ("cultural", {"alpha": 0.25}, [(-0.5292, 0.0885), (-0.6338, 0.0769), (-0.5706, 0.0554)]),
        ("abc", {"limit": 50}, [(-0.5494, 0.0471), (-0.5077, 0.0283), (-0.4418, 0.0219)]),
        ("cbo", {}, [(-0.5482, 0.0669), (-0.6069, 0.0362), (-0.4687, 0.0233)]),
    ]:
        for dim, (mean, sd) in zip((5, 10, 20), printed, strict=True):
            problem = _built_in(f"design/keane_bump_{dim}", dim, (0.01, 10))
            settings = {**own, "population": 20 * dim, "constraint_handler": "dynamic"}
            yield Figure(
                "Varaee et al. 2021", algorithm, *problem, 2000 * dim, settings, mean, 2 * sd
            )


def _salgotra():
    """Table 5, whose rival columns are results at D = 50, and Table 2."""
    for algorithm, id, dim, budget, mean, sd in [
        ("shade", "cec2017/f5", 50, 500_000, 32.84, 5.03),
        ("shade", "cec2017/f7", 50, 500_000, 80.94, 3.78),
        ("shade", "cec2017/f10", 50, 500_000, 3344, 294),
        ("sade", "cec2017/f5", 50, 500_000, 92.32, 18.6),
        ("sade", "cec2017/f7", 50, 500_000, 180.1, 19.7),
        ("lshade_spacma", "classic/sphere", 30, 15_000, 0.223, 0.148),
        ("lshade_spacma", "classic/schwefel_1_2", 30, 15_000, 88.7, 47.2),
        ("lshade_spacma", "classic/schwefel_2_21", 30, 15_000, 2.11, 0.492),
    ]:
        problem = _built_in(id, dim)
        yield Figure("Salgotra and Gandomi 2024", algorithm, *problem, budget, {}, mean, 2 * sd)


def _bowl(centre):
    def objective(x):
        return ((x - centre) ** 2).sum(axis=1)

    return Problem(objective, [-100] * 10, [100] * 10, batch=True, optimum=0)


def _on_bowls(source, algorithm, budget, settings, measured):
    """`measured` has the mean and standard deviation of log10(error) for the first bowls."""
    for (bowl, centre), figures in zip(CENTRES.items(), measured, strict=False):
        if figures:
            name, problem, (mean, sd) = f"{bowl}, D = 10", partial(_bowl, centre), figures
            yield Figure(source, algorithm, name, problem, budget, settings, mean, 2 * sd, log=True)


def _peers():
    """Mean and standard deviation of log10(error) in 31 runs of other libraries' versions.

    They had 30 members for 200 iterations (TLBO: 100), and the settings given here. An iteration of
    HHO costs about 1.35 evaluations a hawk. mealpy reads AOA's MOA the other way round.
    """
    moa = {"moa_start": 0.8, "moa_end": 0.1}
    for source, algorithm, budget, own, measured in [
        ("EvoloPy 4.0.6", "gwo", 6000, {}, [(-24.39, 1.04), (0.86, 0.84)]),
        ("EvoloPy 4.0.6", "woa", 6000, {}, [(-30.41, 1.99), (2.13, 0.40)]),
        ("EvoloPy 4.0.6", "sca", 6000, {}, [(-3.54, 1.09), (3.09, 0.18)]),
        ("EvoloPy 4.0.6", "mfo", 5970, {}, [(-4.69, 0.56), (-4.18, 2.03)]),
        ("EvoloPy 4.0.6", "hho", 8100, {"levy_scale": 0.01}, [(-34.61, 3.44), (3.70, 0.24)]),
        ("mealpy 3.0.3", "aoa", 6030, moa, [(-41.39, 5.66), (3.88, 0.10)]),
        ("mealpy 3.0.3", "tlbo", 6030, {"population": 30}, [(-16.44, 0.44), (-2.60, 0.69)]),
    ]:
        yield from _on_bowls(source, algorithm, budget, own, measured)


def _other_versions():
    """The same in 15 runs of 30 members for 100 iterations. We get as many new points as they did.

    `other_versions` measures them. A figure of -300, which stands for an error of 0, is left out.
    """
    mealpy, port, second = "mealpy 3.0.3", "pymetaheuristic 7.4.4", "Second writing"
    for source, algorithm, budget, measured in [
        (mealpy, "hho", 5561, [None, None, (-1.70, 0.34)]),
        (mealpy, "alo", 3030, [(-1.80, 1.80), (0.11, 1.53), (-1.28, 1.97)]),
        (mealpy, "avoa", 3030, [(-60.81, 8.06), (0.51, 0.77), (-2.51, 0.67)]),
        (mealpy, "gjo", 3030, [(-19.98, 1.10), (2.54, 0.56), (1.36, 1.63)]),
        (mealpy, "mvo", 3030, [(-0.43, 0.18), (-0.53, 0.25), (-0.50, 0.21)]),
        (mealpy, "rime", 3030, [(0.09, 0.23), (-0.10, 0.22), (0.06, 0.41)]),
        (mealpy, "scso", 3030, [(-23.38, 1.31), (1.89, 0.70), (0.08, 1.75)]),
        (mealpy, "zoa", 6030, [(-56.65, 1.57), (3.06, 0.25), (2.66, 0.51)]),
        (port, "csa", 3030, [(1.02, 0.55), (1.55, 0.54), (0.86, 0.44)]),
        (port, "flo", 6030, [(-34.24, 0.62), (0.89, 0.09), (0.95, 0.11)]),
        (port, "rso", 3030, [(-184.74, 127.60), (3.82, 0.13), (3.65, 0.11)]),
        (second, "ao", 3030, [(-32.26, 2.55), (2.94, 0.31), (-0.49, 0.90)]),
        (second, "bwo", 3333, [(-55.97, 2.35), (3.84, 0.08), (-1.06, 0.39)]),
        (second, "doa", 3030, [(-40.35, 20.87), (3.42, 0.35), (3.06, 0.40)]),
        (second, "fox", 3030, [None, (3.84, 0.18), (3.31, 0.16)]),
        (second, "hloa", 3030, [(-46.86, 1.87), (0.39, 0.49), (-2.58, 0.75)]),
        (second, "shio", 3030, [(-18.01, 0.90), (2.02, 0.35), (1.77, 0.10)]),
        (second, "sho", 3030, [(-0.01, 0.28), (2.18, 0.48), (1.71, 0.99)]),
        (second, "tso", 3030, [(-57.21, 5.16), (0.08, 0.64), (-2.76, 0.78)]),
        (second, "wso", 3030, [(1.30, 0.49), (2.74, 0.43), (1.94, 0.60)]),
    ]:
        yield from _on_bowls(source, algorithm, budget, {}, measured)


FIGURES = [*_mirjalili(), *_ravan(), *_varaee(), *_salgotra(), *_peers(), *_other_versions()]

DIFFERENCES = {
    ("gwo", "classic/sphere, D = 30"),
    ("gwo", "classic/schwefel_2_22, D = 30"),
    ("firefly", "classic/sphere, D = 200"),
    ("cbo", "design/keane_bump_20, D = 20"),
    ("hho", "sphere, D = 10"),
    ("tlbo", "sphere, D = 10"),
    ("flo", "sphere, D = 10"),
}
"""The figures that we do not reproduce; docs/reference/rivals.md lists them."""

WITHIN_CHANCE = {
    *(("firefly_yarpiz", f"design/keane_bump_{n}, D = {n}") for n in (5, 10, 20)),
    *((id, "off-centre sphere, D = 10") for id in ("hho", "aoa", "fox", "bwo", "rso")),
    ("rso", "diagonal sphere, D = 10"),
}
"""The figures that random search all but reaches, or beats, and that therefore test nothing."""


def main() -> int:
    """Print the table, and fail on a difference that is not a known one."""
    print("| Id | Source | Problem | Figure | Ours | Random | Verdict |\n" + "| --- " * 7 + "|")
    misses = 0
    for figure in FIGURES:
        if sys.argv[1:] and figure.algorithm not in sys.argv[1:]:
            continue
        ours = figure.ours(RUNS)
        agrees = abs(ours - figure.value) <= figure.margin
        misses += not (agrees or figure.known_to_differ)
        verdict = "agrees" if agrees else "**better**" if ours < figure.value else "**worse**"
        name = figure.name + (", log10" if figure.log else "")
        print(
            f"| `{figure.algorithm}` | {figure.source} | {name} "
            f"| {figure.value:.4g} ± {figure.margin:.3g} | {ours:.4g} "
            f"| {figure.at_random().ours(5):.4g} | {verdict} |",
            flush=True,
        )
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
