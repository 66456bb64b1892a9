"""The present state of what users' code depends on, as the driver finds it."""

from collections.abc import Iterable

from pipeline.credentials import conceal, reveal
from pipeline.user_code.dependencies.file_usage import CHANGED
from pipeline.user_code.loader import Loader
from stats.store.dependencies import Dependencies, Dependency, changed


class PresentState:
    """The state of each dependency when it was first looked at, which all runs must share.

    What is absent here is taken to be as a worker has reported it, or else as it last was.
    The `outputs` are files that runs have changed, and so have no state to share.

    Attributes:
        imported: What the driver itself used when it loaded the code for the plan.
    """

    def __init__(self, loader: Loader, codes: Iterable[str], outputs: set[Dependency]) -> None:
        self._loader, self._outputs = loader, outputs
        self.imported: Dependencies = {}
        for code in codes:
            self.imported |= concealed(loader.workspace(code).usage.dependencies())
        self._here: dict[Dependency, str | None] = {}
        self._reported: Dependencies = {}

    def look_again(self) -> None:
        self._here.clear()

    def here(self, dependency: Dependency) -> str | None:
        """Its state on the driver's machine, or None if it is absent."""
        if dependency not in self._here:
            self._here[dependency] = self._look_up(dependency)
        return self._here[dependency]

    def known(self, dependency: Dependency) -> str | None:
        """Its state here, or else as reported. None for an output."""
        if dependency in self._outputs:
            return None
        return self.here(dependency) or self._reported.get(dependency)

    def differences(self, used: Dependencies) -> list[Dependency]:
        """Take in what a worker has used, and return what it found in another state."""
        used = {each: state for each, state in used.items() if each not in self._outputs}
        for dependency, state in used.items():
            if self.known(dependency) is None and state != CHANGED:
                self._reported[dependency] = state
        return [each for each, state in used.items() if state != self.known(each)]

    def has_changed(self, dependency: Dependency) -> bool:
        """Whether it has been edited on the driver's machine since it was first looked at."""
        return self._look_up(dependency) != self.here(dependency)

    def edited_since_planning(self) -> list[Dependency]:
        now = {each: state for each in self.imported if (state := self.known(each))}
        return changed(self.imported, now)

    def _look_up(self, dependency: Dependency) -> str | None:
        usage = self._loader.workspace(dependency.code).usage
        return usage.state_now(Dependency(*dependency[:2], *map(reveal, dependency[2:])))


def without_secrets(dependency: Dependency) -> Dependency:
    """Return the dependency with a path from the environment as the interpolation that gave it."""
    beside, path = conceal(dependency.beside), conceal(dependency.path)
    if path != dependency.path:
        beside = ""  # which would spell out a part of it
    return dependency._replace(beside=beside, path=path)


def concealed(used: Dependencies) -> Dependencies:
    return {without_secrets(dependency): state for dependency, state in used.items()}
