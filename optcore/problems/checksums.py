"""Checks that data taken from another package is the data that optrial was verified with."""

import hashlib
from collections.abc import Container
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from optcore.errors import ConfigError


def checksum(numbers: ArrayLike) -> str:
    """Digest the numbers read, not their file, whose line ends and notation differ by package."""
    table = np.asarray(numbers, dtype="<f8") + 0.0  # the sum turns -0.0 into 0.0
    return hashlib.sha256(repr(table.shape).encode() + table.tobytes()).hexdigest()[:8]


def verify(numbers: ArrayLike, accepted: Container[str], path: Path, requirement: str) -> None:
    """Refuse the numbers read from `path` unless their checksum is accepted.

    `requirement` names a release that has the right ones, as in "minionpy==1.9.1".
    """
    if checksum(numbers) not in accepted:
        raise ConfigError(
            f"{path} fails its checksum: its numbers are not the published ones; restore it "
            f"with: pip install --force-reinstall --no-deps {requirement}"
        )
