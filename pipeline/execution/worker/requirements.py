"""Whether a node would compute what the driver's machine would."""

import hashlib
import importlib.util
import os
import pickle
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from optcore.wording import one_line
from pipeline.plan.cells import AlgorithmSpec, Plan, ProblemSpec
from pipeline.user_code.algorithms import known_facts
from pipeline.user_code.dependencies.distributions import imported_distributions, imported_packages
from pipeline.user_code.loader import Loader
from pipeline.user_code.surroundings import Surroundings, gather, strings_in
from pipeline.versions import package_versions

_OURS = ("optcore", "pipeline")
_ALWAYS = ("optrial", "numpy", "scipy", "numba")


@dataclass(frozen=True)
class Requirements:
    """The driver's versions of whatever decides the results.

    Attributes:
        sources: A hash of each package that is not an ordinary installation, such as a checkout,
            whose version number stays the same from one edit to the next.
        algorithms, problems: One from each of the user's files, which must load. With each
            algorithm come the versions of the programs that it runs.
    """

    versions: dict[str, str]
    sources: dict[str, str]
    algorithms: list[tuple[AlgorithmSpec, dict[str, str]]]
    problems: list[ProblemSpec]


def requirements_of(plan: Plan) -> Requirements:
    distributions, packages = set(_ALWAYS), set()
    for cell in plan.cells:
        distributions.update(
            *(part.facts.get("packages", ()) for part in (cell.algorithm, cell.problem))
        )
    for bundle in plan.bundles.values():
        distributions |= imported_distributions(bundle)
        packages |= imported_packages(bundle)
    algorithms = {
        c.algorithm.spec.source: c.algorithm for c in plan.cells if c.algorithm.spec.source
    }
    problems = {c.problem.spec.source: c.problem.spec for c in plan.cells if c.problem.spec.source}
    return Requirements(
        _versions(sorted(distributions)),
        _sources([*_OURS, *sorted(filter(_is_loose, packages))]),
        [(a.spec, a.facts.get("programs", {})) for a in algorithms.values()],
        list(problems.values()),
    )


def surroundings_of(plan: Plan, loader: Loader) -> Surroundings:
    """The driver's files and variables that the plan's code or settings name, or it has read."""
    names: set[str] = set()
    for code in {code for cell in plan.cells for code in cell.codes}:
        usage, files = loader.workspace(code).usage, dict(plan.bundles[code].files)
        for module in usage.modules.loaded().values():
            with suppress(OSError):
                files[str(module.path)] = module.path.read_bytes()
        names.update(string for file in files.items() for string in strings_in(*file))
        names.update(dependency.path for dependency in usage.dependencies())
    for cell in (cell for cell in plan.cells if cell.codes):
        settings = [cell.algorithm.spec.settings, cell.problem.spec.arguments]
        names.update(strings_in("settings.pickle", pickle.dumps(settings)))
    return gather(loader.working_folder, names, os.environ)


def shortfall(required: Requirements, loader: Loader) -> str:
    """Say in words how this node differs, or return ""."""
    if differences := _differences(required.versions, _versions(required.versions)):
        return differences
    try:
        for problem in required.problems:
            loader.problem(problem)
        for spec, programs in required.algorithms:
            here = known_facts(loader.algorithm(spec)).get("programs", {})
            if differences := _differences(programs, here):
                return differences
    except Exception as error:
        return one_line(error)
    sources = _sources(required.sources)
    changed = [name for name, digest in required.sources.items() if sources.get(name) != digest]
    return f"the source of {' and '.join(changed)} differs from the driver's" if changed else ""


def _differences(required: dict[str, str], here: dict[str, str]) -> str:
    return "; ".join(
        f"{name} is {here.get(name, 'missing')} there but {version} on the driver"
        for name, version in required.items()
        if here.get(name) != version
    )


def _versions(names: Iterable[str]) -> dict[str, str]:
    versions = package_versions(names)
    del versions["python"]  # Ray itself compares that
    return versions


def _places(package: str) -> list[Path]:
    """The folders of a package, or the file of a module."""
    try:
        spec = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    return [
        Path(place) for place in spec.submodule_search_locations or [spec.origin or ""] if place
    ]


def _is_loose(package: str) -> bool:
    return any(not place.parent.name.endswith("-packages") for place in _places(package))


def _sources(packages: Iterable[str]) -> dict[str, str]:
    digests = {}
    for package in packages:
        digest = hashlib.sha256()
        for place in _places(package):
            for path in sorted(place.rglob("*.py")) if place.is_dir() else [place]:
                if path.suffix == ".py":  # a laptop's line endings may not be the cluster's
                    digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
        digests[package] = digest.hexdigest()[:8]
    return digests
