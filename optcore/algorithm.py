"""What an algorithm is: its settings, and a search that asks an evaluator for fitness."""

from typing import Any, ClassVar

import numpy as np

from optcore.algorithm_catalogue import id_of_module
from optcore.evaluator import Evaluator
from optcore.problem import Problem
from optcore.settings import Configurable


class Algorithm(Configurable):
    """The base class of algorithms. A subclass annotates its settings and defines `search`.

    Examples:
        >>> class Sampling(Algorithm):
        ...     population: int = 50
        ...
        ...     def search(self, evaluator, rng):
        ...         while True:
        ...             evaluator(evaluator.sample(self.population, rng))

    Attributes:
        id: Enters the seed of each run. It is the class's name unless set; a built-in algorithm
            has the name of its module.
        revision: Raised whenever a change alters results, so that stored runs are not reused.
        takes_differences: It takes finite differences, whose step follows a user's objective.
    """

    id: ClassVar[str]
    revision: ClassVar[str] = "1"
    takes_differences: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "id" not in vars(cls):
            cls.id = id_of_module(cls.__module__) or cls.__name__

    def identity(self) -> tuple[str, dict[str, Any]]:
        """Return the revision and the settings that decide results, and so identify stored runs."""
        return str(self.revision), self.identifying_settings()

    def facts(self) -> dict[str, Any]:
        """Return plain data about the algorithm, for a study's plan and its report."""
        return {}

    def size_of_first_population(self, dim: int) -> int | None:
        """Return how many points are evaluated before the search uses any of their values.

        By default it is the setting `population`. None means unknown, and 0 that there is none.
        """
        size = getattr(self, "population", None)
        return size if isinstance(size, int) else None

    def population_can_be_cut(self) -> bool:
        """Whether a smaller `population` gives the same first points, but fewer of them."""
        return False

    def check(self, problem: Problem, budget: int) -> None:
        """Raise ConfigError if the algorithm cannot run on this problem with this budget."""

    def search(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        """Propose points until the evaluator ends the run, drawing randomness only from `rng`."""
        raise NotImplementedError
