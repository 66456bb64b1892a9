"""The evaluation logs of slow runs, each with the dependencies that its evaluations rest on."""

from pathlib import Path

from pipeline.plan.cells import Run
from pipeline.store.evaluation_logs import EvaluationLogs
from stats.store.dependencies import Dependencies, decode, encode

_USED = "-used"
_ALONE = "-alone"


class RunLogs:
    """A study's evaluation logs, by their runs.

    A run that must be made alone, as its key is among those `apart`, does not see a log that it
    began beside other workers.
    """

    def __init__(self, study: Path, apart: set[str]) -> None:
        self._logs = EvaluationLogs(study)
        self._apart = apart
        self._written: dict[str, Dependencies] = {}

    def __contains__(self, run: Run) -> bool:
        return self._name(run) in self._logs

    def append(self, run: Run, entries: bytes, used: Dependencies) -> None:
        name = self._name(run)
        if used != self._written.get(name, {}):
            self._logs.append(name + _USED, f"{encode(used)}\n".encode())
            self._written[name] = dict(used)
        self._logs.append(name, entries)

    def read(self, run: Run, position: int) -> tuple[bytes, int | None]:
        return self._logs.read(self._name(run), position)

    def dependencies(self, run: Run) -> Dependencies:
        used: Dependencies = {}
        position: int | None = 0
        while position is not None:
            lines, position = self._logs.read(self._name(run) + _USED, position)
            for line in lines.decode().splitlines():
                used |= decode(line)
        return used

    def remove(self, key: str, seed: int) -> None:
        for name in (f"{key}-{seed}", f"{key}-{seed}{_ALONE}"):
            if name in self._logs:
                self._logs.remove(name)
                self._logs.remove(name + _USED)
                self._written.pop(name, None)

    def _name(self, run: Run) -> str:
        suffix = _ALONE if run.cell.key in self._apart else ""
        return f"{run.cell.key}-{run.seed}{suffix}"
