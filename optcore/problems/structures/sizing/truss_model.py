"""Minimum-weight sizing of a pin-jointed truss, plane or spatial, with one area per group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optcore.details import Details
from optcore.model import Model
from optcore.problem import Problem
from optcore.problems.structures.sizing.drawing import drawing
from optcore.problems.structures.solver.fem import Elements, Solver
from optcore.problems.structures.solver.skeleton import Rows, Skeleton, stack

# The share taken off every ratio. A statically determinate bar can be exactly at its limit on an
# area bound (group 4 of the 200-bar truss is), and round-off must not decide that it is infeasible.
ROUND_OFF = 1e-12


@dataclass(frozen=True, eq=False)
class Truss(Model):
    """A linear-elastic truss in any consistent units, without self-weight or buckling.

    Each load case has a constraint for the stress in every member, then one for every limited
    displacement component. They are not merged into maxima: that would put kinks at the optimum,
    which stall gradient methods, and the papers' penalties add up the members' violations.
    """

    skeleton: Skeleton
    modulus: float
    density: float
    stress_limits: np.ndarray | None  # (group, 2): tension and compression, both positive
    displacement_limits: np.ndarray  # (node, axis), infinite where there is none

    def problem(
        self,
        name: str,
        lower: ArrayLike,
        upper: ArrayLike,
        details: Details,
        choices: Mapping[int, Sequence[float]] | None = None,
    ) -> Problem:
        """Return the problem of choosing areas. The optimum is the weight of `optimum_x`."""
        skeleton, best = self.skeleton, details.optimum_x
        return Problem(
            self,
            np.broadcast_to(lower, len(skeleton.group_names)),
            upper,
            optimum=None if best is None else float(self._unit_weights @ np.asarray(best)),
            name=name,
            choices=choices,
            variables=skeleton.group_names,
            constraint_names=self.labels,
            details=details,
        )

    def analyse(
        self, points: np.ndarray, rng: np.random.Generator | None
    ) -> tuple[np.ndarray, np.ndarray]:
        return self._solver.solve(points)

    def drawing(self, point: np.ndarray) -> dict[str, Any]:
        return self.drawing_of(point, self.analyse(point[None].copy(), None)[1])

    def drawing_of(self, areas: np.ndarray, g: np.ndarray) -> dict[str, Any]:
        """Describe the design that has these areas and constraint values."""
        check = None if self.stress_limits is None else "stress"
        rows, labels = self.skeleton.displacements(self.displacement_limits)
        movements = list(zip(labels, rows.dofs, strict=True))
        return drawing(self.skeleton, "truss", areas, g, check, movements)

    @cached_property
    def labels(self) -> list[str]:
        """The names of the constraints."""
        stresses = [] if self.stress_limits is None else self.skeleton.member_labels("stress")
        _, displacements = self.skeleton.displacements(self.displacement_limits)
        return self.skeleton.in_every_case(stresses + displacements)

    @property
    def elements(self) -> Elements:
        """Each bar's only mode, its elongation."""
        skeleton = self.skeleton
        modes = Rows(skeleton.member_dofs, np.hstack([-skeleton.cosines, skeleton.cosines]))
        return Elements(modes, self.modulus / skeleton.lengths, skeleton.groups)

    @property
    def _unit_weights(self) -> np.ndarray:
        return self.density * self.skeleton.group_lengths

    @cached_property
    def _solver(self) -> Solver:
        skeleton, elements = self.skeleton, self.elements
        ratios, labels = skeleton.displacements(self.displacement_limits)
        responses, reverse = [ratios], np.full(len(labels), -1.0)
        if self.stress_limits is not None:
            tension, compression = self.stress_limits[skeleton.groups].T
            responses.insert(0, elements.modes.scaled(elements.stiffness / tension))
            reverse = np.r_[-tension / compression, reverse]
        rows = stack(responses).scaled(1.0 - ROUND_OFF)
        return Solver(skeleton, elements, skeleton.loads, self._unit_weights, rows, reverse, -1.0)
