"""An algorithm that was not written for optrial: its arguments, settings and trials."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

import numpy as np

from optcore.algorithms.adapters.base import Adapter
from optcore.algorithms.adapters.inspection.roles import ROLES, read_roles
from optcore.algorithms.adapters.spec import (
    REVISION,
    USUAL_POPULATION,
    CodeRefusedError,
    NoDefault,
    Parameter,
)
from optcore.algorithms.adapters.steering import SteeredObjective
from optcore.algorithms.adapters.trial.findings import TrialFindings
from optcore.errors import ConfigError, unknown
from optcore.evaluator import Evaluator
from optcore.problem import Problem
from optcore.settings import setting

_ADJUSTABLE = ("population", "iterations")
_MEANINGS = {
    "lower": "lower bounds",
    "upper": "upper bounds",
    "dim": "dimension",
    "start": "a random start",
    "members": "a random population",
    "step": "a step of 0.3 of the range",
    "runs": "one run",
    "unused": "1",
    "optimum": "0",
}


class Occasion(NamedTuple):
    """What a trial depends on besides the code and its settings. `dim` counts free variables."""

    dim: int
    budget: int
    constrained: bool

    @classmethod
    def of(cls, problem: Problem, budget: int) -> Self:
        lower, upper = problem.space.search_box
        return cls(int((upper > lower).sum()), budget, problem.constrained)


class Foreign(Adapter):
    """The base of a subclass that `around` makes for each function, class or file.

    Its settings are the fields below and the code's own `parameters` that have no role.

    Attributes:
        origin: The code's file, if `optrial wrap` can take it.
        roles: For each parameter that optrial fills, what it is filled with.
        given: The values of the other parameters, where they are not the code's defaults.
        remarks: What the reading is to say about the way in which the code was loaded.
        trials: What trials have found, shared by all instances with these settings.
    """

    revision: ClassVar[str] = REVISION
    parameters: ClassVar[Sequence[Parameter]]
    possible_roles: ClassVar[Collection[str]] = ROLES
    origin: ClassVar[str | None] = None
    takes_any_setting: ClassVar[bool] = False
    _trials: ClassVar[dict[str, dict[Occasion, TrialFindings]]]

    population: int | None = setting(None, low=1)
    iterations: int | None = setting(None, low=1)
    restart: bool | None = None
    own_constraints: bool | None = None
    arguments: Any = None

    @classmethod
    def around(cls, id: str, parameters: Sequence[Parameter], **more: Any) -> type[Self]:
        """Return the adapter of one algorithm. `more` are further class attributes."""
        own = {"__module__": cls.__module__, "id": id, "parameters": parameters, "_trials": {}}
        return type(cls.__name__, (cls,), own | more)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.roles: dict[str, str] = {}
        self.given: dict[str, Any] = {}
        self.remarks: list[str] = []
        self.trials: dict[Occasion, TrialFindings] = {}
        self._spelling: dict[str, str] = {}

    @classmethod
    def configure(cls, settings: Mapping[str, Any]) -> Self:
        mapped = settings.get("arguments") or {}
        if not isinstance(mapped, Mapping):
            raise ConfigError(
                f"{cls.id} setting 'arguments' maps names to roles: {{T: iterations}}"
            )
        mapped = {str(k): str(v).lower() for k, v in mapped.items()}  # YAML reads false as False.
        roles = read_roles(cls.parameters, mapped, cls.possible_roles)
        plain = {p.word: p.default for p in cls.parameters if p.name not in roles}
        filled = {p.word: roles[p.name] for p in cls.parameters if p.name in roles}
        fields = [field.name for field in dataclasses.fields(cls)]
        own, given, spelling = {}, {}, {}
        for name, value in settings.items():
            if name in plain:
                given[name] = _like(f"{cls.id} setting {name!r}", value, plain[name])
            elif filled.get(name) in _ADJUSTABLE:
                own[filled[name]], spelling[filled[name]] = value, name
            elif cls.takes_any_setting and (name in _ADJUSTABLE or name not in fields):
                given[name], plain[name] = value, NoDefault.OPTIONAL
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
        self.trials = cls._trials.setdefault(repr(sorted(self.identity()[1].items())), {})
        return self

    def complete(self) -> None:
        """Settle the population, and refuse what cannot run."""
        for role in _ADJUSTABLE:
            if getattr(self, role) is not None and not self.takes(role):
                self.refuse(f"has no argument that was read as its {role}")
        self.population = self.population or self.default_population()
        if left := [parameter.word for parameter in self.unfilled()]:
            self.refuse(
                f"needs {', '.join(left)}: give each a value as a setting, as in {left[0]}=1, or a "
                f"role, as in arguments={{{left[0]}: ROLE}}, where the roles not yet found are "
                + ", ".join(self.open_roles())
            )

    def unfilled(self) -> list[Parameter]:
        """Return the parameters that need a value, and have neither a role nor a setting."""
        return [p for p in self._plain() if p.required and p.word not in self.given]

    def default_population(self) -> int | None:
        """Return the population if none is set; None leaves it to the code."""
        for parameter in self.parameters:
            if self.roles.get(parameter.name) == "population":
                if parameter.required:
                    return USUAL_POPULATION
                if isinstance(parameter.default, int | float):
                    return int(parameter.default)
        return None

    def open_roles(self) -> list[str]:
        """Return the main roles that no argument has."""
        main = ("objective", "lower", "upper", "dim", "population", "iterations", "budget", "seed")
        return [
            role
            for role in (*main, "start", "members", "constraints")
            if role in self.possible_roles and not self.takes(role)
        ]

    def refuse(self, cause: str) -> NoReturn:
        """Raise the error for a sentence about the code that lacks only its subject."""
        raise CodeRefusedError(f"{self.id} {cause}", self.origin)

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
        return self.known_facts()

    def known_facts(self) -> dict[str, Any]:
        """Return the facts as far as the trials so far have shown them."""
        reading = "; ".join([*self.reading(), *self.remarks])
        facts = super().facts() | {"reading": reading, "led_back": True}
        return facts | {"own_constraints": True} if self._handles_own_constraints() else facts

    def reading(self) -> list[str]:
        """Say how the algorithm was understood, and how it is run."""
        read = [
            f"{p.name}{f' ({p.place})' if p.place else ''} = {self.meaning(p.name)}"
            for p in self.parameters
            if self.roles.get(p.name, "function") != "function"
        ]
        unnamed = (role for role in _ADJUSTABLE if role not in self.roles.values())
        read += [self._meaning_of_role(role) for role in unnamed if self.takes(role)]
        remarks = [", ".join(read)] if read else []
        shown = [p for p in self._plain() if p.shown_in and p.word not in self.given]
        for file in dict.fromkeys(p.shown_in for p in shown):
            values = ", ".join(f"{p.word} = {p.default}" for p in shown if p.shown_in == file)
            remarks.append(f"{values}, as {file} calls it")
        if self.restarts():
            remarks.append("restarted if it stops early")
        if self._handles_own_constraints():
            remarks.append("handles constraints itself, in place of the study's handler")
        return remarks

    def meaning(self, name: str) -> str:
        """Say what a parameter with a role is given."""
        return self._meaning_of_role(self.roles[name])

    def restarts(self) -> bool:
        return self.iterations is None if self.restart is None else self.restart

    def check(self, problem: Problem, budget: int) -> None:
        self.findings(Occasion.of(problem, budget))

    def prove(self, problem: Problem, budget: int) -> None:
        """Raise `ConfigError` unless runs on this problem would be fair to the algorithm."""
        self.check(problem, budget)

    def findings(self, occasion: Occasion) -> TrialFindings:
        """Return what a trial finds, which is made once in a process."""
        if occasion not in self.trials:
            self.trials[occasion] = self.try_out(occasion) if occasion.dim else TrialFindings()
        return self.trials[occasion]

    def try_out(self, occasion: Occasion) -> TrialFindings:
        """Make the trial."""
        raise NotImplementedError

    def objective(self, evaluator: Evaluator) -> SteeredObjective:
        return SteeredObjective(evaluator)

    def attempt(self, objective: Any, rng: np.random.Generator, restart: int) -> None:
        evaluator = objective.evaluator
        found = self.findings(Occasion.of(evaluator.problem, evaluator.budget))
        count = found.cost.iterations(objective.remaining) if found.cost else self.iterations
        if not restart:
            evaluator.iterations = count
        self.start(objective, rng, found, count)

    def start(
        self,
        objective: SteeredObjective,
        rng: np.random.Generator,
        found: TrialFindings,
        iterations: int | None,
    ) -> None:
        """Run the code once."""
        raise NotImplementedError

    def given_by_parameter(self) -> dict[str, Any]:
        """Return the settings that were given, each under its parameter's whole name."""
        names = {p.word: p.name for p in self._plain()}
        return {names.get(word, word): value for word, value in self.given.items()}

    def _handles_own_constraints(self) -> bool:
        return any(found.convention.constraints != "none" for found in self.trials.values())

    def _meaning_of_role(self, role: str) -> str:
        if role == "population":
            return f"population ({self.population or 'its own'})"
        if role == "iterations":
            return f"iterations ({self.iterations or 'fitted to the budget'})"
        return _MEANINGS.get(role, role)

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
