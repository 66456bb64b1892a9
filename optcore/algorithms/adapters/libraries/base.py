"""What the adapters of the optional libraries share."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar, Self

from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.inspection.bytecode import inherited_parameters
from optcore.algorithms.adapters.inspection.roles import Parameter
from optcore.errors import ConfigError
from optcore.problem import Problem


class Library(Foreign):
    """An algorithm class of a library. The settings are the arguments of its constructor."""

    possible_roles: ClassVar[Collection[str]] = ("population", "iterations", "budget", "seed")
    base: ClassVar[type]
    """What the library's algorithms derive from."""
    withheld: ClassVar[Collection[str]] = ()
    """Arguments that are not settings, because the adapter decides them."""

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
        return cls.around(kind, id, parameters)

    def reading(self) -> list[str]:
        return [f"run by {self.library}", *super().reading()]

    def regular_cost(self) -> int | None:
        return self.population

    def build(self, values: dict[str, Any]) -> Any:
        """Construct the algorithm with its settings and the `values` of the roles."""
        return self.target(**self.keywords(values))

    def check(self, problem: Problem, budget: int) -> None:
        values = {"population": self.population, "iterations": self.iterations, "seed": 1}
        if any(p.required and values.get(self.roles[p.name]) is None for p in self._filled()):
            return
        try:
            self.remembered("built", lambda: self.build(values) is not None)
        except Exception as error:
            message = " ".join(str(error).split())
            raise ConfigError(f"{self.id}: {type(error).__name__}: {message}") from error

    def _filled(self) -> list[Parameter]:
        return [parameter for parameter in self.parameters if parameter.name in self.roles]
