"""The ``problems`` list: suites, grids, dimensions, bounds and labels."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from optcore import Algorithm, Problem
from optcore.errors import ConfigError, unknown
from optcore.problems import in_suite, problem_dims, problem_ids, suite_ids
from optcore.settings import as_list
from optcore.suites import SUITES
from pipeline.config.compose import Config
from pipeline.config.value_checks import refuse_other_keys
from pipeline.credentials import conceal
from pipeline.plan.cells import PlannedProblem, ProblemSpec
from pipeline.plan.entries import as_entry, grid
from pipeline.plan.sweep_parts import (
    Budget,
    SweepPart,
    folders_for,
    read_budget,
    read_dims,
)
from pipeline.secret_values import concealed_throughout, has_secret, keyed, shown
from pipeline.sources.project import Project
from pipeline.user_code.loader import Loader
from pipeline.user_code.problems import takes_dim

_KEYS = ("id", "label", "dims", "budget", "bounds", "files")


@dataclass(frozen=True)
class ProblemRequest:
    """A problem that has been named correctly but not yet built, which may take a moment."""

    spec: ProblemSpec
    label: str | None
    budget: Budget


class ProblemReader:
    """Reads the problems of a sweep's parts, and builds them."""

    def __init__(self, config: Config, loader: Loader, project: Project) -> None:
        self._project = project
        self._config = config
        self._loader = loader
        self._suites = config.presets.names["suite"]

    def read(self, part: SweepPart) -> list[ProblemRequest]:
        requests = [
            request
            for item in part.problems
            for entry, from_suite in self._expand(as_entry("problem", item), ())
            for request in self._requests(entry, part)
            if not from_suite or request.spec.source or in_suite(request.spec.id, request.spec.dim)
        ]
        same_label = defaultdict(list)
        for request in requests:
            same_label[request.label, request.spec.dim].append(request.spec)
        return [_told_apart(r, same_label[r.label, r.spec.dim]) if r.label else r for r in requests]

    def build(self, request: ProblemRequest) -> PlannedProblem:
        spec = request.spec
        problem = self._loader.problem(spec)
        details = problem.details
        facts: dict[str, Any] = {
            "maximize": bool(problem.maximize),
            "optimum": None if details.protocol.get("instances") else problem.optimum,
            "constrained": problem.constrained,
            "group": details.group,
            "unit": details.unit,
            "note": details.note,
            "centred": bool(details.centred),
            "stop_error": details.stop_error,
            "protocol": dict(details.protocol),
        }
        if details.packages:
            facts["packages"] = list(details.packages)
        if spec.source is None:
            return PlannedProblem(
                request.label or spec.id, problem.dim, spec, facts, details.revision
            )
        facts |= {"noisy": problem.noisy, "start_points": len(problem.x0)}
        facts["seeded_as"] = problem.name
        # A structure's revision is already a hash, of what its file means.
        revision = (
            _revision(spec, spec.source.digest, problem) if spec.in_python else details.revision
        )
        label = request.label or _name(spec, problem)
        if not has_secret(spec.arguments):
            return PlannedProblem(label, problem.dim, spec, facts, revision)
        hashed = replace(spec, arguments=keyed(spec.arguments))
        stored = conceal(_revision(hashed, spec.source.digest, problem))
        return PlannedProblem(
            label, problem.dim, spec, concealed_throughout(facts), stored, revision
        )

    def _expand(
        self, entry: dict[str, Any], within: tuple[str, ...]
    ) -> Iterator[tuple[dict[str, Any], bool]]:
        """Yield an entry or, for a suite, its problems, each with the entry's other keys.

        With each comes whether it is from a built-in suite.
        """
        name = entry["id"]
        if name in self._suites and name not in within:
            members = self._members(name)
        elif name in SUITES:
            members = [{"id": id} for id in suite_ids(name)]
        elif name in within:
            raise ConfigError(f"suite {name} contains itself")
        else:
            yield entry, bool(within) and within[-1] in SUITES
            return
        if "label" in entry:
            raise ConfigError(f"{name} is a suite, so it cannot have one label")
        for member in members:
            yield from self._expand(member | entry | {"id": member["id"]}, (*within, name))

    def _members(self, name: str) -> list[dict[str, Any]]:
        suite = self._config.presets.get("suite", name)
        refuse_other_keys(f"key of suite {name}", suite, ("problems",))
        if not (members := as_list(suite.get("problems"))):
            raise ConfigError(f"suite {name} has no problems")
        return [as_entry("problem", member) for member in members]

    def _requests(self, entry: dict[str, Any], part: SweepPart) -> Iterator[ProblemRequest]:
        given = self._config.given
        id, source = self._project.source("problems", entry, folders_for(self._config, "problems"))
        if source is None and "/" not in id:
            raise self._unknown(id)
        spec = ProblemSpec(id, source)
        if source and spec.in_python:
            scalable = takes_dim(self._loader, source)
        else:
            refuse_other_keys("problem key", entry, _KEYS)
            scalable = source is None and len(problem_dims(id) or ()) != 1
        dims = read_dims(entry["dims"]) if "dims" in entry and "dims" not in given else part.dims
        if scalable and not dims:
            raise ConfigError(f"{id} needs a dimension; give some, as in dims=10,30")
        own_budget = "budget" in entry and "budget" not in given
        budget = read_budget(entry["budget"]) if own_budget else part.budget
        bounds = _bounds(id, entry["bounds"]) if entry.get("bounds") is not None else None
        for arguments in _arguments(id, entry):
            for dim in dims if scalable else [None]:
                one = replace(spec, dim=dim, bounds=bounds, arguments=arguments)
                yield from (
                    ProblemRequest(*named, budget) for named in self._named(one, entry.get("label"))
                )

    def _named(
        self, spec: ProblemSpec, label: str | None
    ) -> Iterator[tuple[ProblemSpec, str | None]]:
        """Yield each problem of a spec, with its label. A user's is built, as it may be a suite."""
        if not (spec.source and spec.in_python):
            yield spec, label
            return
        for member in self._loader.members(spec):
            one = replace(spec, member=member)
            yield one, label or _name(one, self._loader.problem(one))

    def _unknown(self, name: str) -> ConfigError:
        ids = problem_ids()
        same_name = [id for id in ids if id.partition("/")[2] == name.lower()]
        return unknown("problem or suite", name, same_name or [*self._suites, *SUITES, *ids])


def _arguments(id: str, entry: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Return the arguments of a problem's function, for each combination of their lists."""
    given = {str(key): value for key, value in entry.items() if key not in _KEYS}
    if "dim" in given:
        raise ConfigError(f"give the dimensions of {id} as dims, not dim")
    return (given | point for point in grid("problem", id, given))


def _name(spec: ProblemSpec, problem: Problem) -> str:
    if problem.name != "custom":
        return conceal(str(problem.name)) if has_secret(spec.arguments) else str(problem.name)
    return spec.id if spec.member is None or spec.member.isdecimal() else spec.member


def _told_apart(request: ProblemRequest, same_label: list[ProblemSpec]) -> ProblemRequest:
    """Return a request with what differs added to a label that one function's problems share."""
    spec, words = request.spec, [str(request.label)]
    siblings = [other for other in same_label if other.id == spec.id]
    for key, value in spec.arguments.items():
        if any(key not in other.arguments or other.arguments[key] != value for other in siblings):
            text = shown(value)
            words.append(
                f"{key}={text if isinstance(text, str) else json.dumps(text, default=str)}"
            )
    if any(other.member != spec.member and other.arguments == spec.arguments for other in siblings):
        words.append(str(spec.member))
    return replace(request, label=" ".join(words))


def _revision(spec: ProblemSpec, digest: str, problem: Problem) -> str:
    """Return the revision of a user's problem.

    Each part appears only where it matters, so that other problems keep their stored runs.
    """
    parts = [problem.details.revision, digest]
    if spec.arguments:
        parts.append(repr(sorted(spec.arguments.items())))
    if spec.member is not None:
        parts.append(f"{spec.member}:{problem.name}")
    if problem.space.has_equal_parts:
        parts.append("equal parts")
    if problem.permutation:
        parts.append("permutation")
    if problem.functions and "rng" in problem.functions.takes:
        parts.append("rng")
    return "+".join(parts)


def as_searched(
    planned: PlannedProblem, problem: Problem, algorithm: Algorithm, handler: dict[str, Any]
) -> PlannedProblem:
    """Return the problem with the revision that it has under this algorithm and handler.

    As in `_revision`, a part appears only where runs that were stored without it may differ.
    """
    parts = [planned.revision]
    if functions := problem.functions:
        if functions.prechecks or (functions.constrained and handler["name"] == "feasibility"):
            parts.append("violations in any unit")
        if algorithm.takes_differences:
            parts.append("differences in any unit and precision")
    return replace(planned, revision="+".join(parts)) if len(parts) > 1 else planned


def _bounds(id: str, bounds: Any) -> tuple[Any, ...]:
    try:
        lower, upper = (
            tuple(map(float, side)) if isinstance(side, list) else float(side) for side in bounds
        )
    except (TypeError, ValueError):
        raise ConfigError(f"the bounds of {id} must be [lower, upper], not {bounds!r}") from None
    return lower, upper
