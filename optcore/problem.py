"""An optimisation problem: a box, an objective, constraints and what is known about it."""

import copy
import dataclasses
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optcore.details import Details
from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.model import Model
from optcore.permutation_space import PermutationSpace
from optcore.space import Choices, Space
from optcore.user_model.caller import FunctionModel
from optcore.user_model.functions import Function, Functions, UserFunctions

# A best known value is itself rounded, so beating it by less than this share means nothing.
_ROUNDING = 1e-9

EQUALITY_TOLERANCE = 1e-4
"""How near to 0 an equality must be, in the competitions and in pymoo."""

CANCELLATION = 1e-12
"""What rounding may leave of a value that should be 0, as a share of a typical value."""


class Evaluation(NamedTuple):
    """Objective values f (n,) and constraints g (n, m); a point is feasible where all g <= 0."""

    f: Array
    g: Array


class Problem:
    """A problem over a box, minimised unless `maximize` is set.

    Examples:
        >>> problem = Problem(lambda x: x @ x, [-5, -5], [5, 5], lambda x: [1 - x[0]])
        >>> problem.evaluate([[2, 1]])
        Evaluation(f=array([5.]), g=array([[-1.]]))

    Args:
        objective: A function of one point that returns a number. If it, or any function below,
            has a parameter `rng` it gets a generator for its noise, and if one named `workdir`, the
            path of a folder that is private to the run.
        lower: A finite lower bound for each variable.
        upper: A finite upper bound for each variable.
        constraints: A function, or a list of them, whose values must all be at most 0.
            True means that the objective returns (f, g) from one analysis.
        equalities: Likewise, with values that must be within `equality_tolerance` of 0.
            They follow the constraints in g, as abs(h) - tolerance.
        precheck: Cheap constraints, which come last in g. Where one is violated, nothing else is
            called.
        on_error: With "skip", an exception or None at a point scores as NaN and is counted.
        noisy: A run's result is the mean of fresh evaluations of its final point.
        remember: A design that a run repeats is answered from memory. It still counts against the
            budget, so the run is the same, with fewer calls.
        permutation: A design is an order of all the items, given to the functions as integers.
            The bounds are 0 and dim - 1, or 1 and dim to count from 1.
        x0: One or more designs that every first population contains.
        log_scale: Indices of the variables that are searched by their logarithm.
        batch: The functions take an (n, dim) array and give one value or row per point.
        optimum: The best known value, from which errors are measured.
        name: Names the problem in reports, and enters the seed of each run.
        integers: Indices of the variables that take whole values.
        choices: For a variable's index, its allowed numbers, or names that it counts from 0.
        variables: The variables' names, for reports.
        constraint_names: The constraints' names, for reports, which number a name that is repeated.
    """

    def __init__(
        self,
        objective: Function | Model,
        lower: ArrayLike,
        upper: ArrayLike,
        constraints: Functions | bool = None,
        *,
        equalities: Functions = None,
        equality_tolerance: float = EQUALITY_TOLERANCE,
        precheck: Functions = None,
        on_error: Literal["raise", "skip"] = "raise",
        noisy: bool = False,
        remember: bool = False,
        permutation: bool = False,
        x0: Any = None,
        log_scale: Iterable[int] = (),
        batch: bool = False,
        maximize: bool = False,
        optimum: float | None = None,
        name: str = "custom",
        integers: Iterable[int] = (),
        choices: Choices | None = None,
        variables: Sequence[str] | None = None,
        constraint_names: Sequence[str] = (),
        details: Details | None = None,
    ) -> None:
        # The built-in models keep the nearest allowed value, as their papers do.
        even = not isinstance(objective, Model)
        self.space = Space(lower, upper, integers, choices, variables, log_scale, even)
        self.permutation = bool(permutation)
        if permutation:
            if choices or self.space.log_scale or 0 < len(self.space.integers) < self.space.dim:
                raise ConfigError(
                    "with permutation=True every variable is a place in the order, so none can "
                    "have choices, a log scale or another type"
                )
            self.space = PermutationSpace(lower, upper, variables)
        self.functions: UserFunctions | None = None
        if isinstance(objective, Model):
            self.model: Model = objective
            self.constrained = len(constraint_names) > 0
        else:
            self.space.refuse_choices_outside()
            self.functions = UserFunctions(
                objective,
                constraints,
                equalities,
                precheck,
                equality_tolerance,
                batch,
                on_error,
                whole=self.permutation,
            )
            self.model, self.constrained = FunctionModel(self.functions), self.functions.constrained
        self.x0 = self.space.start_points(x0)
        self.noisy, self.remember = bool(noisy), bool(remember)
        if remember and (noisy or (self.functions and "rng" in self.functions.takes)):
            raise ConfigError(
                "remember=True would repeat the first value of a noisy design; leave it out of a "
                "problem that has noisy=True or takes rng"
            )
        if optimum is not None and not math.isfinite(optimum):
            raise ConfigError(f"optimum must be a finite number or None, not {optimum!r}")
        self.name = name
        self.maximize = maximize
        self.optimum = None if optimum is None else float(optimum)
        if isinstance(constraint_names, str):
            raise ConfigError(f"constraint_names takes a list, such as [{constraint_names!r}]")
        self.constraint_names = tuple(constraint_names)
        self.details = details or Details()

    def __repr__(self) -> str:
        return f"<Problem {self.name}, dim {self.dim}>"

    @property
    def lower(self) -> Array:
        return self.space.lower.copy()

    @property
    def upper(self) -> Array:
        return self.space.upper.copy()

    @property
    def dim(self) -> int:
        return self.space.dim

    @property
    def sign(self) -> float:
        """The factor that turns the objective into one to minimise."""
        return -1.0 if self.maximize else 1.0

    def for_run(self, seed: int) -> "Problem":
        """Return the problem that the run with this seed sees, where the seed picks an instance."""
        return self

    def evaluate(self, X: ArrayLike, rng: np.random.Generator | None = None) -> Evaluation:
        """Evaluate (n, dim) points exactly as given. Noise is off unless `rng` is passed."""
        points = np.array(X, dtype=float, order="C", ndmin=2, copy=None)
        if points.ndim != 2 or points.shape[1] != self.space.dim:
            raise ConfigError(
                f"{self.name} takes points of shape (n, {self.dim}), not {np.shape(X)}"
            )
        if not len(points):
            return Evaluation(np.empty(0), np.empty((0, len(self.constraint_names))))
        if isinstance(self.space, PermutationSpace):
            self.space.refuse_other_points(points)
        f, g = self.model.analyse(points if points.flags.writeable else points.copy(), rng)
        return Evaluation(f, np.empty((len(f), 0)) if g is None else g)

    def encode(self, values: Iterable[Any] | Mapping[str, Any]) -> Array:
        """Turn a design as people write it, such as ["W14X90", ...], into a point."""
        return self.space.encode(values)

    def decode(self, x: ArrayLike) -> list[float | int | str]:
        """Turn a point into a design as people write it, with discrete variables snapped."""
        return self.space.decode(x)

    def error(self, f: float, scale: float = 0.0) -> float | None:
        """Return how far a value falls short of the optimum: negative if it is clearly better.

        `scale` is a typical value, by which rounding is judged where a user's optimum is 0.
        """
        if self.optimum is None:
            return None
        gap = self.sign * (f - self.optimum)
        solved = abs(gap) < (self.details.stop_error or 0.0)
        if self.functions is None:
            rounding = _ROUNDING * max(1.0, abs(self.optimum))
        else:
            rounding = _ROUNDING * abs(self.optimum) or CANCELLATION * abs(scale)
        return 0.0 if solved or -rounding <= gap <= 0 else gap

    def describe(self, x: ArrayLike) -> dict[str, Any]:
        """Analyse one point, without snapping it, and return the design as plain named values."""
        point = self.encode(np.ravel(x))
        (f,), (g,) = self.evaluate(point)
        return self.design(point, float(f), g)

    def design(self, point: Array, f: float, g: Array) -> dict[str, Any]:
        """As `describe`, from values that are already known."""
        violation = self.model.violation(np.array([g], float)).item()
        if math.isnan(f) and violation == 0:
            violation = math.inf
        named = self.constraint_names[: len(g)]
        prechecked = self.functions and self.functions.prechecks
        if prechecked and math.isnan(f) and len(g) < len(self.constraint_names):
            named = tuple(f"precheck {i + 1}" for i in range(len(g)))  # Nothing else was called.
        names = _distinct([*named, *(f"g{i + 1}" for i in range(len(named), len(g)))])
        values = [
            decoded if isinstance(decoded, str) or decoded == given else given
            for decoded, given in zip(self.decode(point), point.tolist(), strict=True)
        ]
        return {
            "objective": f,
            "feasible": violation == 0,
            "violation": violation,
            "variables": dict(zip(self.space.names, values, strict=True)),
            "constraints": dict(zip(names, g.tolist(), strict=True)),
            "drawing": self.model.drawing(point),
        }

    @property
    def equality_tolerance(self) -> float:
        """How near to 0 an equality must be."""
        return self.functions.tolerance if self.functions else EQUALITY_TOLERANCE

    def with_bounds(self, lower: ArrayLike, upper: ArrayLike) -> "Problem":
        """Return the problem on another box. The optimum is kept only if its point is inside."""
        if self.permutation:
            raise ConfigError(f"{self.name} is a permutation, whose bounds cannot be changed")
        old = self.space
        box = Space(lower, upper)
        if box.dim not in (1, old.dim):
            raise ConfigError(f"{self.name} needs 1 or {old.dim} bounds a side, not {box.dim}")
        if (box.lower == box.upper).all():
            raise ConfigError(
                f"these bounds leave {self.name} a single point; give [lower, upper], not a pair "
                "for each variable"
            )
        moved = copy.copy(self)
        low, high = (np.broadcast_to(side, old.dim) for side in (box.lower, box.upper))
        moved.space = Space(
            low, high, old.integers, old.choices, old.names, old.log_scale, old.even
        )
        moved.x0 = moved.space.start_points(self.x0)
        moved.details = dataclasses.replace(self.details, start=None)
        best = self.details.optimum_x
        if best is None or np.any((np.asarray(best) < low) | (high < np.asarray(best))):
            moved.optimum = None
            moved.details = dataclasses.replace(moved.details, optimum_x=None, centred=False)
        return moved


def _distinct(names: Iterable[str]) -> list[str]:
    """Return the names with their repeats numbered: stress, stress (2), stress (3)."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
