"""The built-in problems, found by id.

`optcore.suites` says which there are. Unless a suite's record says otherwise, the module of its
name here has the formulas, and a function `build(name, dim)`.
"""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from numpy.typing import ArrayLike

from optcore.errors import ConfigError, unknown
from optcore.problem import Problem
from optcore.settings import whole_number
from optcore.suites import SUITES, PlaceInSuite, locate

STRUCTURE_SUFFIXES = (".yaml", ".yml", ".json")


def get_problem(
    id: str | Path, dim: int | None = None, *, bounds: Sequence[ArrayLike] | None = None
) -> Problem:
    """Return a built-in problem, or the truss or frame that a file describes.

    Examples:
        >>> get_problem("cec2017/f5", dim=30).optimum
        500.0

    Args:
        id: An id that `optrial list problems` shows, or the path of a YAML or JSON file.
        dim: The number of variables. Omit it where the problem has only one.
        bounds: `(lower, upper)`, to replace the box. Each is a number, or one for each variable.

    Raises:
        ConfigError: There is no such problem or dimension, or the file cannot be used.
    """
    if dim is not None:
        dim = whole_number("dim", dim, low=1)
    if str(id).lower().endswith(STRUCTURE_SUFFIXES):
        from optcore.problems.structures.files import load

        problem: Problem = load(Path(id))
        _checked_dim(str(id), dim, (problem.dim,))
    else:
        problem = _built_in(str(id), dim)
    if bounds is None:
        return problem
    if not isinstance(bounds, Sequence) or len(bounds) != 2:
        raise ConfigError(f"bounds must be a pair [lower, upper], not {bounds!r}")
    moved = problem.with_bounds(*bounds)
    if (moved.lower == moved.upper).all():
        raise ConfigError(
            f"these bounds leave {id} a single point; give [lower, upper], not a pair for each "
            "variable"
        )
    return moved


def problem_ids() -> list[str]:
    """Return the id of every built-in problem."""
    return [f"{suite.name}/{member.name}" for suite in SUITES.values() for member in suite.members]


def suite_ids(suite: str) -> list[str]:
    """Return the ids that a study of the suite runs."""
    if suite not in SUITES:
        raise unknown("suite", suite, SUITES)
    return [f"{suite}/{member.name}" for member in SUITES[suite].members if member.in_suite]


def in_suite(id: str, dim: int | None) -> bool:
    """Say whether a study of a whole suite runs this member of it at this dimension."""
    return dim not in _located(id).member.left_out_at


def problem_dims(id: str) -> tuple[int, ...] | None:
    """Return the dimensions that a built-in problem has, or None if it takes any."""
    return _located(id).member.dims


def _built_in(id: str, dim: int | None) -> Problem:
    """Build a problem, and give it the facts that the catalogue has on it."""
    location = _located(id)
    suite, member = location.suite, location.member
    dim = _checked_dim(id, dim, member.dims)
    build = suite.build or import_module(f"{__name__}.{suite.name}").build
    problem = build(id.partition("/")[2], dim)
    protocol = dict(problem.details.protocol)
    if suite.shares:
        protocol["checkpoints"] = list(suite.shares(dim))
    problem.details = replace(
        problem.details,
        group=member.group,
        note=member.note or problem.details.note,
        centred=member.centred,
        stop_error=suite.stop_error,
        protocol=protocol,
    )
    return problem


def _located(id: str) -> PlaceInSuite:
    if location := locate(id):
        return location
    ids = problem_ids()
    of_its_suite = [known for known in ids if known.partition("/")[0] == id.partition("/")[0]]
    raise unknown("problem", id, of_its_suite or ids)


def _checked_dim(id: str, dim: int | None, dims: tuple[int, ...] | None) -> int:
    listed = ", ".join(map(str, dims)) if dims else "any whole number from 1"
    if dim is None:
        if dims is None or len(dims) > 1:
            raise ConfigError(f"{id} needs a dim: {listed}")
        return dims[0]
    if dims is not None and dim not in dims:
        nearest = min(dims, key=lambda supported: abs(supported - dim))
        raise ConfigError(f"{id} has no dim {dim}; the nearest is {nearest} (choices: {listed})")
    return dim
