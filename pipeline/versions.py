"""The versions of the packages that a study's numbers depend on."""

import platform
from collections.abc import Iterable
from contextlib import suppress
from importlib import metadata

_RECORDED = (
    "optrial", "numpy", "scipy", "numba", "minionpy", "cma", "opfunu", "xsect",
    "ray", "mlflow", "hydra-core", "pyarrow", "pandas",
)  # fmt: skip


def package_versions(names: Iterable[str] = _RECORDED) -> dict[str, str]:
    """The version of Python and of each of these packages that is installed; none is imported."""
    versions = {"python": platform.python_version()}
    for name in names:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
