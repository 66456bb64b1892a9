"""A problem's variables: their names, their box, and the grids of the discrete ones."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optcore.errors import ConfigError, unknown
from optcore.jit import Array, kernel
from optcore.wording import listed

Choices = Mapping[int, Sequence[float] | Sequence[str] | Array]


class Space:
    """The box, with integer variables, lists of allowed numbers and catalogues of names.

    The coordinate of a catalogue variable is an index into its names.

    A search moves in `search_box`, and `to_design` gives the points that it thereby means. There a
    logarithmic variable is its logarithm to base 10. With `even`, the range of any other discrete
    variable is cut into equal parts, one for each allowed value; without, the nearest value counts.
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        integers: Iterable[int] = (),
        choices: Choices | None = None,
        names: Sequence[str] | None = None,
        log_scale: Iterable[int] = (),
        even: bool = False,
    ) -> None:
        self.lower, self.upper = _box(lower, upper)
        self.dim = len(self.lower)
        self.names = tuple(f"x{i + 1}" for i in range(self.dim)) if names is None else tuple(names)
        if len(self.names) != self.dim or len(set(self.names)) != self.dim:
            raise ConfigError(f"give {self.dim} different variable names, not {self.names}")
        self.integers = self._indices("integers", integers)
        if not isinstance(choices, Mapping | None):
            raise ConfigError(
                "choices takes a mapping from a variable's index to its values, such as "
                f"{{0: [1, 2, 4]}}, not {choices!r:.60}"
            )
        self.choices = dict(choices or {})
        self._indices("choices", self.choices)
        for index, options in self.choices.items():
            _check_options(self.names[index], options)
        self.log_scale = self._indices("log_scale", log_scale) - self.choices.keys()
        self.even = even
        self.catalogues = {
            index: tuple(map(str, options))
            for index, options in self.choices.items()
            if len(options) and isinstance(options[0], str)
        }
        self.discrete = np.array(sorted({*self.integers, *self.choices}), dtype=np.int64)
        grids = [self._grid(index) for index in self.discrete]
        self._levels = np.concatenate([np.empty(0), *grids])
        self._starts = np.cumsum([0, *map(len, grids)])
        self._whole = np.array([index not in self.choices for index in self.discrete], dtype=bool)
        self._logs = sorted(self.log_scale)
        self._shared = [
            (int(index), grid)
            for index, grid in zip(self.discrete, grids, strict=True)
            if even and index not in self.log_scale and grid[0] < grid[-1]
        ]
        self.search_box = np.array([self.lower, self.upper])
        for index in self._logs:
            if self.lower[index] <= 0:
                raise ConfigError(
                    f"{self.names[index]} is on a log scale, so its lower bound must be above 0, "
                    f"not {self.lower[index]:g}"
                )
            self.search_box[:, index] = np.log10(self.search_box[:, index])

    @property
    def is_plain(self) -> bool:
        """Whether `to_design` changes nothing."""
        return not (len(self.discrete) or self._logs)

    @property
    def has_equal_parts(self) -> bool:
        """Whether the range of any variable is cut into equal parts."""
        return bool(self._shared)

    def snap(self, points: Array) -> Array:
        """Return a copy of the (n, dim) points with discrete variables at their nearest values."""
        snapped = np.array(points, dtype=float, order="C")
        if len(self.discrete):
            _snap(snapped, self.discrete, self._whole, self._starts, self._levels)
        return snapped

    def to_design(self, points: Array) -> Array:
        """Return the points that a search means by (n, dim) points of `search_box`.

        A coordinate that is exactly an allowed value stands for itself, whatever part it is in.
        """
        if not (self._logs or self._shared):
            return self.snap(points)
        x = points.copy()
        for j in self._logs:
            (low, high), u = self.search_box[:, j], points[:, j]
            inner = np.clip(10.0**u, self.lower[j], self.upper[j])
            x[:, j] = np.where(u == low, self.lower[j], np.where(u == high, self.upper[j], inner))
        designs = self.snap(x)
        for j, grid in self._shared:
            count = self._count(j, grid)
            share = (x[:, j] - self.lower[j]) / (self.upper[j] - self.lower[j])
            part = np.minimum(np.floor(share * count), count - 1)
            values = grid[part.astype(int)] if j in self.choices else grid[0] + part
            designs[:, j] = np.where(designs[:, j] == x[:, j], x[:, j], values)
        return designs

    def to_search(self, designs: Array) -> Array:
        """Return points of `search_box` that mean these (n, dim) allowed points."""
        points = designs.copy()
        for j in self._logs:
            points[:, j] = np.clip(np.log10(designs[:, j]), *self.search_box[:, j])
        for j, grid in self._shared:
            x, step = designs[:, j], (self.upper[j] - self.lower[j]) / self._count(j, grid)
            part = np.searchsorted(grid, x) if j in self.choices else x - grid[0]
            start = self.lower[j] + part * step
            # Just off the part's middle, which might be another allowed value.
            points[:, j] = np.where((start <= x) & (x <= start + step), x, start + 0.500001 * step)
        return points

    def refuse_choices_outside(self) -> None:
        """Raise ConfigError if the box shuts out a listed choice, which would never be tried."""
        for index, options in self.choices.items():
            name, low, high = self.names[index], self.lower[index], self.upper[index]
            named = index in self.catalogues
            levels = range(len(options)) if named else [float(option) for option in options]
            outside = [
                str(o) for o, at in zip(options, levels, strict=True) if not low <= at <= high
            ]
            if outside:
                reason = "names count from 0, so " if named else ""
                raise ConfigError(
                    f"{name} could never be {', '.join(outside[:5])} within its bounds [{low:g}, "
                    f"{high:g}]; {reason}give it the bounds "
                    f"[{min(levels)}, {max(levels)}], or shorten its choices"
                )

    def start_points(self, x0: Any) -> Array:
        """Read one design or several, each as `encode` takes it, into distinct allowed points."""
        if x0 is None:
            return np.empty((0, self.dim))
        if hasattr(x0, "to_dict") and all(isinstance(label, str) for label in x0.axes[-1]):
            x0 = x0.to_dict("records") if x0.ndim == 2 else x0.to_dict()  # pandas, by name
        if not isinstance(x0, Mapping):
            x0 = [x0] if _is_value(x0) else list(x0.to_numpy() if hasattr(x0, "to_numpy") else x0)
            if self.dim == 1:
                x0 = [[item] if _is_value(item) else item for item in x0]
        try:
            one = isinstance(x0, Mapping) or any(map(_is_value, x0))
            points = np.array([self.encode(design) for design in ([x0] if one else x0)])
        except ConfigError as error:
            raise ConfigError(f"x0: {error}") from None
        points = points.reshape(-1, self.dim)
        allowed = self.snap(np.clip(points, self.lower, self.upper))
        refused = np.argwhere(~np.isclose(points, allowed, rtol=1e-12, atol=0))
        if len(refused):
            row, index = refused[0]
            raise ConfigError(
                f"x0: {self.names[index]} cannot be {points[row, index]:g}; "
                f"the nearest allowed value is {allowed[row, index]:g}"
            )
        return allowed[np.sort(np.unique(allowed, axis=0, return_index=True)[1])]

    def encode(self, values: Iterable[Any] | Mapping[str, Any]) -> Array:
        """Turn numbers and catalogue names, in order or keyed by variable, into a point."""
        if isinstance(values, Mapping):
            for name in values:
                if name not in self.names:
                    raise unknown("variable", name, self.names)
            values = [values[name] for name in self.names if name in values]
        given = list(values)
        if len(given) != self.dim:
            shown = ", ".join(self.names[:12]) + (", ..." if self.dim > 12 else "")
            raise ConfigError(f"expected {self.dim} values ({shown}), got {len(given)}")
        return np.array([self._coordinate(index, value) for index, value in enumerate(given)])

    def decode(self, point: ArrayLike) -> list[float | int | str]:
        """Turn a point into a design as people write it, with discrete variables snapped."""
        snapped = self.snap(self.encode(np.ravel(point))[None])[0]
        values: list[Any] = snapped.tolist()
        for index in self.integers:
            values[index] = int(snapped[index])
        for index, catalogue in self.catalogues.items():
            values[index] = catalogue[int(snapped[index])]
        return values

    def _indices(self, keyword: str, given: Iterable[int]) -> set[int]:
        if not isinstance(given, Iterable):
            raise ConfigError(f"{keyword} takes a list of indices, such as [0, 2], not {given!r}")
        indices = list(given)
        if any(isinstance(index, bool | np.bool_) for index in indices):
            raise ConfigError(
                f"{keyword} takes the indices of variables, such as [0, 2], not a mask"
            )
        for index in indices:
            if index not in range(self.dim):
                raise ConfigError(f"no variable has index {index!r}; use 0 to {self.dim - 1}")
        return set(map(int, indices))

    def _count(self, index: int, grid: Array) -> float:
        return len(grid) if index in self.choices else grid[-1] - grid[0] + 1

    def _grid(self, index: int) -> Array:
        """The allowed coordinates in order; for an integer variable, only the two ends."""
        low, high = self.lower[index], self.upper[index]
        if index in self.catalogues:
            levels = np.arange(len(self.catalogues[index]), dtype=float)
        elif index in self.choices:
            levels = np.unique(np.asarray(self.choices[index], dtype=float))
        else:
            levels = np.array([math.ceil(low), math.floor(high)], dtype=float)
        levels = levels[(low <= levels) & (levels <= high)]
        if not len(levels):
            raise ConfigError(f"{self.names[index]} has no allowed value in [{low:g}, {high:g}]")
        return levels

    def _coordinate(self, index: int, value: Any) -> float:
        name = self.names[index]
        if index in self.catalogues and isinstance(value, str):
            return float(_position(name, value, self.catalogues[index]))
        try:
            number = float(value.replace("−", "-") if isinstance(value, str) else value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise ConfigError(f"{name} must be a finite number, not {value!r}")
        return number


def _is_value(item: Any) -> bool:
    return isinstance(item, str) or not isinstance(item, Iterable) or getattr(item, "ndim", 1) == 0


def _check_options(name: str, options: Any) -> None:
    if isinstance(options, str | Set | Mapping) or not isinstance(options, Collection):
        raise ConfigError(f"the choices of {name} must be a list, not {options!r:.60}")
    named = len(options) > 0 and isinstance(next(iter(options)), str)
    for option in options:
        try:
            usable = option is not None and (named or math.isfinite(float(option)))
        except (TypeError, ValueError):
            usable = False
        if not usable:
            raise ConfigError(
                f"the choices of {name} must be all finite numbers or all names, not {option!r}; "
                "list names, and look up what each stands for in the objective"
            )


def _position(variable: str, written: str, catalogue: tuple[str, ...]) -> int:
    """Return the index of a name. Case and spaces may differ, if only one entry then fits."""
    if written in catalogue:
        return catalogue.index(written)
    alike = [entry for entry in catalogue if _spelling(entry) == _spelling(written)]
    if not alike:
        raise unknown(f"choice for {variable}:", written, catalogue)
    if len(set(alike)) > 1:
        raise ConfigError(
            f"{written!r} fits the choices {listed(map(repr, alike))} of {variable}; "
            "write it exactly as one of them"
        )
    return catalogue.index(alike[0])


def _spelling(name: str) -> str:
    return "".join(name.split()).casefold().replace("×", "x")


def _box(lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Array]:
    try:
        low, high = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
    except (TypeError, ValueError):
        raise ConfigError("lower and upper must be lists of numbers, one per variable") from None
    if max(low.ndim, high.ndim) > 1 or not (low.size and high.size):
        raise ConfigError("lower and upper must be flat lists with one number per variable")
    if low.ndim and high.ndim and low.size != high.size:
        raise ConfigError(f"lower has {low.size} values but upper has {high.size}")
    low, high = (np.array(side) for side in np.broadcast_arrays(*np.atleast_1d(low, high)))
    for index, (a, b) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
        if not math.isfinite(b - a):
            raise ConfigError(f"the bounds of variable {index + 1} must be finite, not [{a}, {b}]")
        if a > b:
            raise ConfigError(f"variable {index + 1} has lower bound {a} above upper bound {b}")
    return low, high


@kernel
def _snap(points: Array, columns: Array, whole: Array, starts: Array, levels: Array) -> None:
    for k in range(len(columns)):
        for i in range(len(points)):
            value = points[i, columns[k]]
            low, high = starts[k], starts[k + 1] - 1
            if whole[k]:
                points[i, columns[k]] = min(max(np.rint(value), levels[low]), levels[high])
                continue
            while high - low > 1:
                middle = (low + high) // 2
                if levels[middle] <= value:
                    low = middle
                else:
                    high = middle
            nearest = low if value - levels[low] <= levels[high] - value else high
            points[i, columns[k]] = levels[nearest]
