"""Inputs that are names and not paths. This module loads no numerical library."""

import os

PUBLISHED = "published:"


def is_published(given: object) -> bool:
    """Say whether an input names a competition's figures, as published:cec2017 does."""
    return isinstance(given, str | os.PathLike) and str(given).startswith(PUBLISHED)
