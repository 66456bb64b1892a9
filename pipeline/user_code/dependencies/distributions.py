"""The installed packages that a user's code imports."""

import functools
import re
import sys
from collections.abc import Iterable, Mapping
from importlib import metadata

from pipeline.user_code.bundle import Bundle
from pipeline.user_code.importing.statements import packages_imported
from pipeline.user_code.name_clashes import PACKAGES


def imported_packages(bundle: Bundle) -> set[str]:
    """The top-level names that it imports directly, other than its own, ours and Python's."""
    imported = {
        package
        for name, content in bundle.files.items()
        if name.endswith(".py")
        for package in packages_imported(name, content)
    }
    own = {name.partition(".")[0] for name, file in bundle.modules.items() if file != bundle.entry}
    return imported - own - sys.stdlib_module_names - set(PACKAGES)


def imported_distributions(bundle: Bundle) -> set[str]:
    """The distributions that provide them, as `importlib.metadata.version` takes their names."""
    return _distributions(imported_packages(bundle))


def versions_of(packages: Iterable[str]) -> dict[str, str]:
    """The version of each distribution behind these top-level names, except optrial's own
    dependencies: an upgrade of optrial brings new ones, and must not void a study."""
    ours = {*own_dependencies(), *sys.stdlib_module_names, *PACKAGES}
    names = _distributions(set(packages) - ours)
    versions = {name: installed_version(name) for name in names if _plain(name) not in ours}
    return {name: version for name, version in versions.items() if version}


def installed_version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


@functools.cache
def own_dependencies() -> frozenset[str]:
    """The distributions that optrial requires, spelt as the names of modules are."""
    required = metadata.requires("optrial") if installed_version("optrial") else None
    names = (re.split(r"[^\w.-]", line)[0] for line in required or () if "extra ==" not in line)
    return frozenset(map(_plain, ["optrial", "conf", *names]))


def _distributions(packages: Iterable[str]) -> set[str]:
    return {name for package in packages for name in _providers(*sys.path).get(package, ())}


@functools.lru_cache(maxsize=1)
def _providers(*_path: str) -> Mapping[str, list[str]]:
    return metadata.packages_distributions()


def _plain(distribution: str) -> str:
    return re.sub(r"[-.]", "_", distribution.lower())
