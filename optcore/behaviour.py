"""How one run searched, as far as its evaluated points show."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]


@dataclasses.dataclass(frozen=True)
class Behaviour:
    """The search history, trajectory, diversity and exploration share of one run.

    The arrays from `evaluations` to `trajectory` have a row for each generation, or in a long run
    for 1,000 evenly spaced ones. Coordinates are those of the two `variables`.

    Attributes:
        seed: The run's seed.
        generation: How many consecutive points make a generation.
        variables: The names of the two variables, which are the same in a problem of one.
        box: Their lower bounds and their upper bounds, of shape (2, 2).
        optimum: The best known objective, if there is one.
        maximize: Whether a higher objective is better.
        evaluations: The count at the end of each generation.
        diversity: Its points' mean distance from their median in a variable, as a share of that
            variable's range, averaged over all variables that are free to move.
        exploration: The diversity as a percentage of the run's greatest.
        average: The mean objective of its points, feasible or not, leaving out those with none.
        best: The best feasible objective so far; NaN until there is one.
        trajectory: Its best point by the feasibility rules, of shape (n, 2).
        mean_exploration: The mean of `exploration` over all generations.
        history: The evaluated points, of shape (m, 2). Of more than 1,000, it has one from each of
            1,000 equal stretches of the run.
        history_evaluations: The count at which each of those was evaluated.
        best_point: The run's result, of shape (2,).
        landscape: The objective on an even grid over `box`, with the other variables as in the
            run's result and a row for each value of the second variable. None unless asked for.
        infeasible: 1 where a point of that grid is infeasible or has no objective, and otherwise 0.
    """

    seed: int
    generation: int
    variables: tuple[str, str]
    box: _Floats = dataclasses.field(repr=False)
    optimum: float | None = dataclasses.field(repr=False)
    maximize: bool = dataclasses.field(repr=False)
    evaluations: _Floats = dataclasses.field(repr=False)
    diversity: _Floats = dataclasses.field(repr=False)
    exploration: _Floats = dataclasses.field(repr=False)
    average: _Floats = dataclasses.field(repr=False)
    best: _Floats = dataclasses.field(repr=False)
    trajectory: _Floats = dataclasses.field(repr=False)
    mean_exploration: float
    history: _Floats = dataclasses.field(repr=False)
    history_evaluations: _Floats = dataclasses.field(repr=False)
    best_point: _Floats = dataclasses.field(repr=False)
    landscape: _Floats | None = dataclasses.field(default=None, repr=False)
    infeasible: _Floats | None = dataclasses.field(default=None, repr=False)

    @property
    def exploitation(self) -> _Floats:
        """What `exploration` leaves of 100%."""
        return 100 - self.exploration

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes, with lists in the place of arrays."""
        return {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in vars(self).items()}

    @classmethod
    def from_dict(cls, plain: Mapping[str, Any]) -> "Behaviour":
        """Undo `to_dict`, also after a passage through JSON."""
        own = {**plain, "variables": tuple(plain["variables"])}
        arrays: dict[str, Any] = {k: np.array(v, float) for k, v in own.items() if type(v) is list}
        return cls(**own | arrays)
