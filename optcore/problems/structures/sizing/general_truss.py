"""A truss that may also have shape variables, areas that are fixed, and limits on frequencies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optcore.details import Details
from optcore.jit import Array
from optcore.model import Model
from optcore.problem import Problem
from optcore.problems.structures.sizing.truss_model import ROUND_OFF, Truss
from optcore.problems.structures.solver.bars import Bars, Statics
from optcore.problems.structures.solver.vibration import Vibration

_MODES_DRAWN = 3


class Coordinate(NamedTuple):
    """A node's coordinate that is `times` a shape variable, `plus` a constant."""

    node: int
    axis: int
    times: float = 1.0
    plus: float = 0.0


class ShapeVariable(NamedTuple):
    """A variable that moves nodes."""

    name: str
    lower: float
    upper: float
    sets: Sequence[Coordinate]


class FrequencyLimit(NamedTuple):
    """The least frequency of a mode, or with `upper` the greatest. Modes count from 1."""

    mode: int
    hertz: float
    upper: bool = False

    @property
    def label(self) -> str:
        side = "at most" if self.upper else "at least"
        return f"frequency of mode {self.mode} ({side} {self.hertz:.12g} Hz)"


@dataclass(frozen=True, eq=False)
class GeneralTruss(Model):
    """A truss with any of shape variables, fixed areas and frequency limits.

    The variables are those of `shape`, and then the areas that are not fixed. The constraints are
    those of `truss`, if it has load cases, and then the frequency limits.

    Attributes:
        truss: The structure at one shape, with its material, loads and static limits.
        fixed_areas: The areas of the groups that are no variables, by index.
        node_masses: Masses that vibrate with the nodes, by index. They are not in the objective.
        per_second_squared: One unit of stiffness over mass, which is 1 in consistent units.
    """

    truss: Truss
    frequency_limits: Sequence[FrequencyLimit] = ()
    node_masses: Mapping[int, float] = field(default_factory=dict)
    shape: Sequence[ShapeVariable] = ()
    fixed_areas: Mapping[int, float] = field(default_factory=dict)
    per_second_squared: float = 1.0

    def problem(
        self,
        name: str,
        lower: ArrayLike,
        upper: ArrayLike,
        details: Details,
        choices: Mapping[int, Sequence[float]] | None = None,
    ) -> Problem:
        """As `Truss.problem`, with bounds and choices for every group, fixed or not."""
        groups, sized, best = self.truss.skeleton.group_names, self._sized, details.optimum_x
        low, high = (np.broadcast_to(side, len(groups))[sized] for side in (lower, upper))
        places = {group: place for place, group in enumerate(sized, len(self.shape))}
        return Problem(
            self,
            [*(variable.lower for variable in self.shape), *low],
            [*(variable.upper for variable in self.shape), *high],
            optimum=None if best is None else self._geometry(np.array([best]))[1].mass.sum(),
            name=name,
            choices={places[group]: areas for group, areas in (choices or {}).items()},
            variables=[*(variable.name for variable in self.shape), *(groups[i] for i in sized)],
            constraint_names=[*self.truss.labels, *(one.label for one in self.frequency_limits)],
            details=details,
        )

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            areas, bars = self._geometry(points)
            rows = [self._static_ratios(areas, bars) - 1] if self.truss.skeleton.case_names else []
            if self.frequency_limits:
                modes, limits, signs = self._limits
                hertz = self._hertz(self._vibration.eigenvalues(bars, modes))
                rows.append(signs * (hertz / limits - 1))
        g = np.vstack(rows).T.copy()
        g[~_has_valid_members(bars)] = np.nan
        return bars.mass.T.copy().sum(axis=1), g

    def drawing(self, point: Array) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            areas, bars = self._geometry(point[None])
        skeleton = replace(self.truss.skeleton, nodes=self._nodes(point[None])[:, :, 0])
        g = self.analyse(point[None], None)[1][0, : len(self.truss.labels)]
        drawn = replace(self.truss, skeleton=skeleton).drawing_of(areas[:, 0], g)
        if self.frequency_limits and _has_valid_members(bars).all():
            roots, shapes = self._vibration.modes(bars, _MODES_DRAWN)
            drawn["modes"] = [
                {"frequency": hertz, "shape": (shape / np.abs(shape).max()).round(4).tolist()}
                for hertz, shape in zip(self._hertz(roots).tolist(), shapes, strict=True)
            ]
        return drawn

    def _hertz(self, roots: Array) -> Array:
        return np.sqrt(roots * self.per_second_squared) / (2 * np.pi)

    def _nodes(self, points: Array) -> Array:
        """Return (node, axis, n) coordinates, or (node, axis, 1) if the shape is fixed."""
        nodes = self.truss.skeleton.nodes[:, :, None]
        if self.shape:
            variable, node, axis, times, plus = self._moved_coordinates
            nodes = nodes.repeat(len(points), axis=2)
            nodes[node, axis] = times[:, None] * points.T[variable] + plus[:, None]
        return nodes

    def _geometry(self, points: Array) -> tuple[Array, Bars]:
        """Return the (group, n) areas and the members of these designs."""
        truss, skeleton = self.truss, self.truss.skeleton
        areas = np.empty((len(skeleton.group_names), len(points)))
        areas[self._sized] = points.T[len(self.shape) :]
        for group, area in self.fixed_areas.items():
            areas[group] = area
        nodes = self._nodes(points)
        spans = nodes[skeleton.members[:, 1]] - nodes[skeleton.members[:, 0]]
        lengths = np.sqrt(sum(span**2 for span in spans.swapaxes(0, 1)))
        stretch = np.empty((len(spans), 2, spans.shape[1], len(points)))
        cosines = spans / lengths[:, None]
        stretch[:, 0], stretch[:, 1] = -cosines, cosines
        sections = areas[skeleton.groups]
        stiffness, mass = truss.modulus / lengths * sections, truss.density * lengths * sections
        return areas, Bars(stretch.reshape(-1, len(points)), stiffness, mass)

    def _static_ratios(self, areas: Array, bars: Bars) -> Array:
        """Return a row of response over limit for each of `truss.labels`."""
        truss, skeleton = self.truss, self.truss.skeleton
        u = self._statics.displacements(bars)
        nodes, axes = np.nonzero(np.isfinite(truss.displacement_limits) & ~skeleton.fixed)
        moved = u.reshape(len(u), *skeleton.nodes.shape, -1)[:, nodes, axes]
        ratios = [np.abs(moved) / truss.displacement_limits[nodes, axes, None]]
        if truss.stress_limits is not None:
            dofs = skeleton.member_dofs
            parts = u[:, dofs] * bars.stretch.reshape(*dofs.shape, -1)
            stress = sum(np.moveaxis(parts, 2, 0)) * bars.stiffness / areas[skeleton.groups]
            tension, compression = truss.stress_limits[skeleton.groups].T[:, :, None]
            ratios.insert(0, np.maximum(stress / tension, -stress / compression))
        return (1 - ROUND_OFF) * np.concatenate(ratios, axis=1).reshape(-1, u.shape[2])

    @cached_property
    def _sized(self) -> list[int]:
        return [i for i in range(len(self.truss.skeleton.group_names)) if i not in self.fixed_areas]

    @cached_property
    def _moved_coordinates(self) -> list[Array]:
        """The index of the variable, and each field, of every coordinate that is set."""
        rows = [(i, *one) for i, variable in enumerate(self.shape) for one in variable.sets]
        return [np.array(column) for column in zip(*rows, strict=True)]

    @cached_property
    def _limits(self) -> tuple[Array, Array, Array]:
        modes, hertz, upper = map(np.array, zip(*self.frequency_limits, strict=True))
        return modes - 1, hertz[:, None], np.where(upper, 1.0, -1.0)[:, None]

    @cached_property
    def _statics(self) -> Statics:
        return Statics(self.truss.skeleton)

    @cached_property
    def _vibration(self) -> Vibration:
        nodes = range(len(self.truss.skeleton.nodes))
        return Vibration(self.truss.skeleton, np.array([self.node_masses.get(i, 0) for i in nodes]))


def _has_valid_members(bars: Bars) -> Array:
    """Say of each design whether all its members have an area and a length."""
    return np.logical_and.reduce((bars.stiffness > 0) & (bars.stiffness < np.inf))
