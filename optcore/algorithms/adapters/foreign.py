"""An algorithm that was not written for optrial: its arguments, settings and iteration count."""

import copy
import dataclasses
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from optcore.algorithms.adapters import iterations
from optcore.algorithms.adapters.base import Adapter, installed_version
from optcore.algorithms.adapters.objective import Objective
from optcore.algorithms.adapters.roles import ROLES, NoDefault, Parameter, read_roles
from optcore.errors import ConfigError, unknown
from optcore.evaluator import Evaluator
from optcore.problem import Problem
from optcore.settings import setting

_Found = TypeVar("_Found")
_POPULATION = 30  # the usual one in published code
_ADJUSTABLE = ("population", "iterations")


class Foreign(Adapter):
    """A subclass is made for each function, class or file, by `around`.

    Its settings are the fields below and the code's own `parameters` that have no role.

    Attributes:
        roles: For each parameter that optrial fills, what it is filled with.
        given: The values of the other parameters, where they are not the code's defaults.
        remarks: What the reading is to say about the way in which the code was loaded.
    """

    target: ClassVar[Any]
    parameters: ClassVar[Sequence[Parameter]]
    possible_roles: ClassVar[Collection[str]] = ROLES
    _found: ClassVar[dict[Hashable, Any]]

    population: int | None = setting(None, low=1)
    iterations: int | None = setting(None, low=1)
    restart: bool | None = None
    arguments: Any = None

    @classmethod
    def around(
        cls, target: Any, id: str, parameters: Sequence[Parameter], **more: Any
    ) -> type[Self]:
        """Return the adapter of one algorithm. `more` are further class attributes."""
        own = {"id": id, "target": staticmethod(target), "parameters": parameters, "_found": {}}
        if library := more.get("library", cls.library):
            own["revision"] = f"{cls.revision}+{library}-{installed_version(library)}"
        return type(cls.__name__, (cls,), {"__module__": cls.__module__, **own, **more})

    def __post_init__(self) -> None:
        super().__post_init__()
        self.roles: dict[str, str] = {}
        self.given: dict[str, Any] = {}
        self.remarks: list[str] = []
        self._spelling: dict[str, str] = {}

    @classmethod
    def configure(cls, settings: Mapping[str, Any]) -> Self:
        mapped = settings.get("arguments") or {}
        if not isinstance(mapped, Mapping):
            raise ConfigError(
                f"{cls.id} setting 'arguments' maps names to roles: {{T: iterations}}"
            )
        mapped = {str(k): str(v).lower() for k, v in mapped.items()}  # YAML reads false as False.
        roles = cls.read_roles(mapped)
        plain = {p.word: p.default for p in cls.parameters if p.name not in roles}
        filled = {p.word: roles[p.name] for p in cls.parameters if p.name in roles}
        fields = [field.name for field in dataclasses.fields(cls)]
        own, given, spelling = {}, {}, {}
        for name, value in settings.items():
            if name in plain:
                given[name] = _like(f"{cls.id} setting {name!r}", value, plain[name])
            elif filled.get(name) in _ADJUSTABLE:
                own[filled[name]], spelling[filled[name]] = value, name
            elif name in fields:
                own[name] = value
                spelling.pop(name, None)
            elif name in filled:
                raise ConfigError(
                    f"{cls.id}: {name} is read as the {filled[name]}, which optrial fills in; to "
                    f"set it yourself, add arguments={{{name}: setting}}"
                )
            else:
                aliases = [word for word, role in filled.items() if role in _ADJUSTABLE]
                raise unknown(f"{cls.id} setting", name, dict.fromkeys([*plain, *aliases, *fields]))
        self = super().configure(own | {"arguments": mapped or None})
        self.roles, self._spelling = roles, spelling
        self.given = {k: v for k, v in given.items() if not (_is_plain(v) and _same(v, plain[k]))}
        self.complete()
        return self

    @classmethod
    def read_roles(cls, mapped: Mapping[str, str]) -> dict[str, str]:
        """Return the role of each parameter that has one."""
        return read_roles(cls.parameters, mapped, cls.possible_roles)

    def complete(self) -> None:
        """Settle the population, and refuse what cannot run."""
        for role in _ADJUSTABLE:
            if getattr(self, role) is not None and not self.takes(role):
                raise ConfigError(f"{self.id} has no argument that was read as its {role}")
        for parameter in self.parameters:
            if self.roles.get(parameter.name) == "population" and self.population is None:
                if parameter.required:
                    self.population = _POPULATION
                elif isinstance(parameter.default, int | float):
                    self.population = int(parameter.default)
        left = [p.word for p in self._plain() if p.required and p.word not in self.given]
        if left:
            raise ConfigError(
                f"{self.id} needs {', '.join(left)}: give each a value as a setting, as in "
                f"{left[0]}=1, or a role, as in arguments={{{left[0]}: iterations}} (the roles "
                "include objective, lower, upper, bounds, dim, population, budget, seed and start)"
            )

    def takes(self, role: str) -> bool:
        """Whether the algorithm can be told this."""
        return role in self.roles.values()

    def settings(self) -> dict[str, Any]:
        own = {self._spelling.get(k, k): v for k, v in super().settings().items() if v is not None}
        return own | {p.word: p.default for p in self._plain() if _is_plain(p.default)} | self.given

    def identity(self) -> tuple[str, dict[str, Any]]:
        role_of = {name: role for role, name in self._spelling.items()}
        return self.revision, {role_of.get(k, k): v for k, v in self.settings().items()}

    def facts(self) -> dict[str, Any]:
        return super().facts() | {"reading": "; ".join([*self.reading(), *self.remarks])}

    def reading(self) -> list[str]:
        """Say how the algorithm was understood, and how it is run."""
        meanings = {
            "population": f"population ({self.population or 'its own'})",
            "iterations": f"iterations ({self.iterations or 'fitted to the budget'})",
            "lower": "lower bounds",
            "upper": "upper bounds",
            "dim": "dimension",
            "start": "a random start",
            "step": "a step of 0.3 of the range",
        }
        read = [f"{name} = {meanings.get(role, role)}" for name, role in self.roles.items()]
        unnamed = (role for role in _ADJUSTABLE if role not in self.roles.values())
        read += [meanings[role] for role in unnamed if self.takes(role)]
        return [*[", ".join(read)] * bool(read), *["restarted if it stops early"] * self.restarts()]

    def restarts(self) -> bool:
        return self.iterations is None if self.restart is None else self.restart

    def objective(self, evaluator: Evaluator) -> Objective:
        return Objective(evaluator, nan_is_worst=True)

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        values = {
            "population": self.population,
            "iterations": self.iterations,
            "budget": objective.remaining,
            "seed": int(rng.integers(1, 2**31)),
        }
        if self.takes("iterations"):
            values["iterations"] = self.iterations or self._fitted(objective)
            if not restart:
                objective.evaluator.iterations = values["iterations"]
        self.launch(objective, rng, values)

    def launch(
        self, objective: Objective, rng: np.random.Generator, values: dict[str, Any]
    ) -> None:
        """Run the code once. `values` are by role; None leaves a parameter to its default."""
        raise NotImplementedError

    def keywords(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return, by parameter, the settings that were given and the `values` of the roles."""
        filled = {name: values.get(role) for name, role in self.roles.items()}
        given = {p.name: self.given[p.word] for p in self._plain() if p.word in self.given}
        return {name: value for name, value in filled.items() if value is not None} | given

    def remembered(self, question: Hashable, find: Callable[[], _Found]) -> _Found:
        """Find something out about the algorithm with these settings, once in a process."""
        key = question, repr(sorted((self.identity()[1] | {"restart": None}).items()))
        if key not in self._found:
            self._found[key] = find()
        return self._found[key]

    def probe(self, problem: Problem, budget: int, seed: int, **changes: Any) -> Evaluator:
        """Run once on a problem of optrial's own, which leaves the run in progress untouched."""
        from optcore.run import search

        changed = copy.copy(self)
        vars(changed).update(changes, restart=False)
        return search(problem, changed, budget, seed)

    def regular_cost(self) -> int | None:
        """Return a number, if an iteration that costs a multiple of it always costs the same."""
        return None

    def _fitted(self, objective: Objective) -> int:
        dim, budget = objective.dim, objective.evaluator.budget

        def evaluations(count: int, most: int) -> int:
            return self.remembered(
                ("evaluations", dim, count, most),
                lambda: self.probe(iterations.stand_in(dim), most, 1, iterations=count).used,
            )

        cost = self.remembered(
            ("cost", dim, budget),
            lambda: iterations.measure(self.id, evaluations, budget, self.regular_cost()),
        )
        return cost.iterations(objective.remaining)

    def _plain(self) -> list[Parameter]:
        return [parameter for parameter in self.parameters if parameter.name not in self.roles]


def _is_plain(value: Any) -> bool:
    if isinstance(value, tuple | list):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, bool | int | float | str)


def _same(value: Any, default: Any) -> bool:
    return type(value) is type(default) and value == default


def _like(name: str, value: Any, default: Any) -> Any:
    """Return a value in the type of its default, so that 2 and 2.0 identify the same run."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(default, tuple) and isinstance(value, list):
        return tuple(value)
    if isinstance(default, NoDefault) or type(default) not in (int, float):
        return value
    if isinstance(value, str):
        raise ConfigError(f"{name} must be a number, not {value!r}")
    if type(value) in (int, float) and (isinstance(default, float) or value % 1 == 0):
        return type(default)(value)
    return value
