"""CMA-ES from Hansen's `cma` package, restarted with a growing population (Auger and Hansen 2005).

It searches the box scaled to the unit cube, with the package's own handling of bounds.
"""

import math
from typing import ClassVar

import numpy as np

from optcore.algorithms.adapters.base import Adapter
from optcore.algorithms.adapters.objective import Objective
from optcore.errors import ConfigError
from optcore.settings import setting


class CMA(Adapter):
    """IPOP-CMA-ES. `sigma` is a share of each variable's range.

    The first `population` is by default 4 + 3 ln(dim), of which half are `parents`. Each restart
    multiplies both by `growth`.
    """

    id: ClassVar[str] = "cma"
    library: ClassVar[str] = "cma"
    population: int | None = setting(None, low=4)
    parents: int | None = setting(None, low=1)
    sigma: float = setting(0.3, above=0, high=1)
    growth: float = setting(2.0, low=1, high=10)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.parents and 2 * self.parents > (self.population or 0):
            raise ConfigError(
                f"{self.id} setting 'parents' needs a population of at least {2 * self.parents}"
            )

    def size_of_first_population(self, dim: int) -> int:
        return self.population or 4 + int(3 * math.log(dim))

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        import cma

        dim, lower, width = objective.dim, objective.lower, objective.upper - objective.lower
        factor = self.growth**restart
        options = {
            "bounds": [0, 1],
            "popsize": int(factor * self.size_of_first_population(dim)),
            "CMA_mu": int(factor * self.parents) if self.parents else None,
            "randn": lambda *shape: rng.standard_normal(shape),
            "seed": math.nan,  # Leaves NumPy's global generator alone.
            "signals_filename": "",
            "verbose": -9,
        }
        start = (objective.sample(1, rng)[0] - lower) / width
        # The package does not support a single variable, so it then gets an idle second one.
        strategy = cma.CMAEvolutionStrategy(np.resize(start, max(dim, 2)), self.sigma, options)
        while not strategy.stop():
            asked = strategy.ask()
            x = lower + width * np.array(asked)[:, :dim]
            fitness = objective(x)
            strategy.tell(asked, fitness.tolist())
            objective.evaluator.next_generation(x, fitness)
