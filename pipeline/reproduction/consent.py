"""The user's consent to running the code of a study that came from elsewhere."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

from optcore.algorithms import algorithm_ids
from pipeline.reproduction.kept_study import KeptCell, KeptStudy
from pipeline.sources.origin import is_own

Consent: TypeAlias = Callable[[Path, Sequence[str]], None]
"""Is given a study and the names of its code, and raises `ConfigError` unless that may run."""


def foreign_code(study: KeptStudy, cells: Iterable[KeptCell]) -> list[str]:
    """Return the names of all that these cells run and that is not part of optrial."""
    keys = [cell.key for cell in cells]
    algorithms = (study.index.specs[study.index.cells[key][0]] for key in keys)
    libraries = {spec["id"] for spec in algorithms if not spec["source"]}
    own = {code.name for code in study.index.codes_in_use(keys)}
    return sorted(own | libraries.difference(algorithm_ids()))


def ask_if_received(study: KeptStudy, cells: Iterable[KeptCell], consent: Consent) -> None:
    """Ask before these cells' code runs, unless the user has run the study in this folder."""
    if not is_own(study.folder) and (code := foreign_code(study, cells)):
        consent(study.folder, code)
