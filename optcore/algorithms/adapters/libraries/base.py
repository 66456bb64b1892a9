"""What the adapters of the optional libraries share."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from optcore.algorithms.adapters.base import installed_version
from optcore.algorithms.adapters.foreign import Foreign, Occasion
from optcore.algorithms.adapters.inspection.bytecode import inherited_parameters
from optcore.algorithms.adapters.spec import COMPETITION_CUBE, Convention, Parameter
from optcore.algorithms.adapters.steering import SteeredObjective
from optcore.algorithms.adapters.trial.findings import TrialFindings
from optcore.algorithms.adapters.trial.iterations import Cost, measure
from optcore.algorithms.adapters.trial.landscapes import Landscape
from optcore.algorithms.adapters.trial.probes import Probe, probe
from optcore.algorithms.adapters.trial.responses import response_to_constraints
from optcore.errors import ConfigError
from optcore.wording import with_type

_GENERATIONS, _SHORTEST_PROBE = 10, 1500


class Library(Foreign):
    """An algorithm class of a library. The settings are the arguments of its constructor."""

    possible_roles: ClassVar[Collection[str]] = ("population", "iterations", "budget", "seed")
    target: ClassVar[Any]
    base: ClassVar[type]
    """What the library's algorithms derive from."""
    withheld: ClassVar[Collection[str]] = ()
    """Arguments that are not settings, because the adapter decides them."""
    passes_constraints: ClassVar[bool] = False
    """The library's problems can have constraints."""

    @classmethod
    def catalogue(cls) -> dict[str, Any]:
        """Return the library's algorithms for one objective in a box, by name."""
        raise NotImplementedError

    @classmethod
    def accepts(cls, code: Any) -> bool:
        return isinstance(code, type) and issubclass(code, cls.base)

    @classmethod
    def read_parameters(cls, kind: Any) -> Sequence[Parameter]:
        return inherited_parameters(kind)

    @classmethod
    def of(cls, kind: Any, id: str) -> type[Self]:
        """Return the adapter of one class."""
        parameters = [p for p in cls.read_parameters(kind) if p.name not in cls.withheld]
        revision = f"{cls.revision}+{cls.library}-{installed_version(cls.library)}"
        return cls.around(id, parameters, target=staticmethod(kind), revision=revision)

    def reading(self) -> list[str]:
        return [f"run by {self.library}", *super().reading()]

    def keywords(self, values: dict[str, Any]) -> dict[str, Any]:
        """Return, by parameter, the settings that were given and the `values` of the roles."""
        filled = {name: values.get(role) for name, role in self.roles.items()}
        return {k: v for k, v in filled.items() if v is not None} | self.given_by_parameter()

    def build(self, values: dict[str, Any]) -> Any:
        """Construct the algorithm with its settings and the `values` of the roles."""
        return self.target(**self.keywords(values))

    def launch(
        self, objective: SteeredObjective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        """Run the algorithm once. `values` are by role; None leaves a parameter to its default.

        `values["constraints"]` says whether it is to handle the problem's constraints itself.
        """
        raise NotImplementedError

    def start(
        self,
        objective: SteeredObjective,
        rng: np.random.Generator,
        found: TrialFindings,
        iterations: int | None,
    ) -> None:
        values = {
            "population": self.population,
            "iterations": iterations,
            "budget": objective.remaining,
            "seed": int(rng.integers(1, 2**31)),
            "constraints": found.convention.constraints != "none",
        }
        self.launch(objective, rng, values)

    def check_settings(self) -> None:
        """Let the library's constructor raise its error for settings that it refuses."""
        values = {"population": self.population, "iterations": self.iterations, "seed": 1}
        filled = [p for p in self.parameters if p.name in self.roles]
        if not any(p.required and values.get(self.roles[p.name]) is None for p in filled):
            self.build(values)

    def try_out(self, occasion: Occasion) -> TrialFindings:
        try:
            self.check_settings()
            found = TrialFindings()
            if occasion.constrained and self._handles_constraints(occasion):
                found = TrialFindings(Convention(constraints="signed"))
            if self.takes("iterations") and not self.iterations:
                return found._replace(cost=self._cost(occasion, found))
        except ConfigError:
            raise
        except Exception as error:
            raise ConfigError(f"{self.id}: {with_type(error)}") from error
        return found

    def _handles_constraints(self, occasion: Occasion) -> bool:
        """Whether it accepts constraints, and then seeks the points that meet them."""
        if not self.passes_constraints or self.own_constraints is False:
            return False
        own = TrialFindings(Convention(constraints="signed"))

        def run(seed: int, length: int, side: int) -> Probe:
            landscape = Landscape(occasion.dim, COMPETITION_CUBE, side=side)
            count = (self.iterations or length) if self.takes("iterations") else None
            return self._probe(own, landscape, count, length, seed)

        length = max(_GENERATIONS * (self.population or 0), _SHORTEST_PROBE)
        try:
            follows = response_to_constraints(run, [length]) == "follows"
        except Exception:
            if self.own_constraints:
                raise
            return False
        return follows or bool(self.own_constraints)

    def _cost(self, occasion: Occasion, found: TrialFindings) -> Cost:
        side = int(found.convention.constraints != "none")
        landscape = Landscape(occasion.dim, COMPETITION_CUBE, rugged=True, side=side)

        def evaluations(count: int, most: int) -> int:
            run = self._probe(found, landscape, count, most, 1)
            if run.error:
                raise run.error
            return len(run.points)

        return measure(self.id, evaluations, occasion.budget, self.population)

    def _probe(
        self, found: TrialFindings, landscape: Landscape, count: int | None, length: int, seed: int
    ) -> Probe:
        return probe(lambda f, _, rng: self.start(f, rng, found, count), landscape, length, seed)
