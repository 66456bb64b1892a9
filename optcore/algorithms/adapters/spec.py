"""The plain records that say how someone's code is called."""

import dataclasses
import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import Enum
from typing import Any, Literal, NamedTuple

from optcore.errors import ConfigError

Form = Literal["function", "ask_tell", "matlab", "compiled", "program"]

USUAL_CUBE = (-5.0, 5.0)
"""The range of every variable in BBOB, IOH and LLaMEA."""

COMPETITION_CUBE = (-100.0, 100.0)
"""That in the CEC competitions."""

USUAL_POPULATION = 30
"""The size in most published code, for an argument without a default."""


class NoDefault(Enum):
    """What stands in a `Parameter` for a default that is missing or unknown."""

    REQUIRED = "the argument must be given"
    OPTIONAL = "it may be left out, but what then stands in for it is not known"
    UNUSED = "it must be given, and the code never reads it"


class Parameter(NamedTuple):
    """An argument, a field of one such as `params.MaxIt`, or a constant that can be replaced.

    Attributes:
        role: What it is for, if more than its name has shown that.
        suspect: The source suggests that the code overwrites or ignores it; or, of a function
            that could be replaced, that it does more than give a value.
        place: Where the code assigns it, if a private copy replaces that assignment.
        shown_in: The file whose call of the code gives the default, if the code has none itself.
    """

    name: str
    default: Any = NoDefault.REQUIRED
    role: str | None = None
    suspect: bool = False
    place: str = ""
    shown_in: str = ""

    @property
    def word(self) -> str:
        """Its name as a setting."""
        return self.name.rpartition(".")[2]

    @property
    def required(self) -> bool:
        return self.default is NoDefault.REQUIRED or self.default is NoDefault.UNUSED


@dataclasses.dataclass(frozen=True, eq=False)
class CallSpec:
    """All that inspecting an algorithm has shown, before any of it has run.

    Attributes:
        name: The algorithm's id, which enters the seed of each run.
        form: Which runner calls it.
        code: What that runner needs: a record of the language's own.
        origin: The file, as `optrial wrap` takes it.
        implied: The roles that the code learns without a parameter, as from `optrial.h`.
        assumed_box: The range that its form prescribes, unless its behaviour shows another.
        is_random: The source speaks of random numbers.
        takes_any_setting: Its settings cannot be read from it, so none is refused as unknown.
        packages, programs: What it needs, each with its version.
        remarks: What the reading is to say of the way in which it is loaded and run.
    """

    name: str
    form: Form
    code: Any
    parameters: tuple[Parameter, ...]
    revision: str
    origin: str = "FILE"
    implied: frozenset[str] = frozenset()
    assumed_box: tuple[float, float] | None = None
    is_random: bool = True
    takes_any_setting: bool = False
    packages: Mapping[str, str] = dataclasses.field(default_factory=dict)
    programs: Mapping[str, str] = dataclasses.field(default_factory=dict)
    remarks: tuple[str, ...] = ()


BY_NAME, BY_METHOD = "its own function", "its own method"
"""The `place` of a Python function or method that the code calls, and that can be replaced."""

REVISION = "2"
"""Raised whenever a change to the runners or the trial alters the results of outside code."""


@dataclasses.dataclass(frozen=True)
class Setup:
    """A piece of code with its settings, of which None leaves one to the trial.

    Attributes:
        roles: For each parameter that optrial fills, what it is filled with.
        given: The values of the other parameters, where they are not the code's defaults.
    """

    spec: CallSpec
    roles: Mapping[str, str]
    given: Mapping[str, Any]
    population: int | None = None
    iterations: int | None = None
    restart: bool | None = None
    box: tuple[float, float] | None = None
    maximises: bool | None = None
    columns: bool | None = None
    one_search: bool | None = None
    method: str = ""
    own_constraints: bool | None = None
    population_is_set: bool = False

    def takes(self, *roles: str) -> bool:
        """Say whether the code can be told any of these."""
        return any(role in self.spec.implied or role in self.roles.values() for role in roles)

    def names(self, *roles: str) -> list[str]:
        """Return the parameters that have any of these roles."""
        return [name for name, role in self.roles.items() if role in roles]

    def keywords(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return, by parameter, the given settings and the `values` of roles, but for None."""
        filled = {name: values.get(role) for name, role in self.roles.items()}
        return {name: value for name, value in filled.items() if value is not None} | {**self.given}


@dataclasses.dataclass(frozen=True)
class Convention:
    """How code is to be called, as far as the names of its arguments do not tell.

    Attributes:
        bounds: "sides" is one argument that holds (lower, upper), and not a pair for each variable.
        even: It runs only if every variable has the same bounds.
        box: The range that every variable is to appear to have.
        recast: Parameters that turned out to have another role than their names suggest.
        method: The method that runs the search, where a class has several that might.
        column_start: The start is a column.
        columns: A square batch has a point in each column.
        single_tensors: A tensor is answered in its own precision, and not in double precision.
        values: What it is given for a fitness f: f, -f, or a positive number that falls with f.
        floor: It stops or fails at values below this.
        keeps_seeds: Its own seeding calls follow from the run's seed, and are left alone.
        constraint_form: How constraints are handed over: as g and h with a row for each point, the
            same transposed, as g alone, or as a list of functions.
        constraints: What it is given of a problem's constraints. With "none" it gets the fitness
            of the study's handler, and with "folded" each equality as abs(h) - tolerance in g.
        feasible_sign: 1 if it takes g <= 0 as feasible, and -1 if g >= 0.
    """

    bounds: Literal["arrays", "lists", "sides", "numbers", "columns", "tensors"] = "arrays"
    even: bool = False
    box: tuple[float, float] | None = None
    recast: tuple[tuple[str, str], ...] = ()
    method: str = ""
    column_start: bool = False
    columns: bool = False
    single_tensors: bool = False
    values: Literal["plain", "negated", "inverted"] = "plain"
    floor: float | None = None
    keeps_seeds: bool = False
    constraint_form: Literal["pair", "transposed", "array", "list"] = "pair"
    constraints: Literal["none", "folded", "signed"] = "none"
    feasible_sign: int = 1

    def but(self, **changes: Any) -> "Convention":
        """Return a copy with these changes."""
        return dataclasses.replace(self, **changes)


class CodeRefusedError(ConfigError):
    """Someone's code cannot be run as it is. The message ends with the command that wraps it."""

    def __init__(self, cause: str, origin: str | None = None) -> None:
        super().__init__(cause)
        self.cause, self.origin = cause, origin

    def __str__(self) -> str:
        if self.origin is None:
            return self.cause
        suffix = re.search(r"\.(m|c|cc|cpp|cxx|R|r)$", self.origin)
        folder = os.path.dirname(self.origin.removeprefix("program:"))
        out = os.path.join(folder, f"wrapper{suffix[0] if suffix else '.py'}")
        command = shlex.join(["optrial", "wrap", self.origin, "--out", out])
        return f"{self.cause}. To call it in your own way: {command}"

    @classmethod
    @contextmanager
    def naming(cls, origin: str) -> Iterator[None]:
        """Let refusals name this file, where the code was loaded from a copy of it."""
        try:
            yield
        except cls as error:
            if origin and error.origin is not None:
                name = error.origin.rpartition(":")[2]
                is_whole = not (origin.endswith((".py", ".ipynb")) and name.isidentifier())
                error.origin = origin if is_whole else f"{origin}:{name}"
            raise


class CodeError(RuntimeError):
    """An error or a crash in code that runs in a process of its own."""
