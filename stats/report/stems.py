"""The names of a report's tables and figures in its folder."""

import re


class Stems:
    """Gives out file names without their extensions."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, kind: str, name: str) -> str:
        """Return "kind/name", made safe for any file system and distinct from earlier ones."""
        base = re.sub(r"[^a-z0-9]+", "_", name.lower())
        base = (base if len(base) <= 100 else f"{base[:60]}_{base[-39:]}").strip("_")
        stem, copy = f"{kind}/{base}", 1
        while stem in self._taken:
            copy += 1
            stem = f"{kind}/{base}_{copy}"
        self._taken.add(stem)
        return stem
