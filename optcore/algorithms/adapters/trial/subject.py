"""Code under trial: the runs that can be made of it, and how long they must be."""

import dataclasses
import traceback
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from optcore.algorithms.adapters.runners.handed import HandedObjective, Observations
from optcore.algorithms.adapters.runners.launch import launch
from optcore.algorithms.adapters.spec import CodeError, CodeRefusedError, Convention, Setup
from optcore.algorithms.adapters.steering import SteeredObjective
from optcore.algorithms.adapters.trial.landscapes import Landscape
from optcore.algorithms.adapters.trial.probes import Probe, SilenceError, probe
from optcore.errors import ConfigError
from optcore.wording import counted, with_type

EVEN_BOX = (120.0, 380.0)

_GENERATIONS, _SMALLEST_GENERATION, _ITERATIONS = 16, 25, 100
_SHORTEST = _GENERATIONS * _SMALLEST_GENERATION
_OUR_FOLDER = str(Path(__file__).parents[3])


class TrialFailedError(CodeRefusedError):
    """Code has raised `error` however it was called."""

    def __init__(self, name: str, origin: str, dim: int, error: BaseException) -> None:
        self.error = error
        cause = f"{name} fails in a trial with {counted(dim, 'variable')}: {_in_words(error)}"
        super().__init__(cause.removesuffix("."), origin)


class Subject:
    """Someone's code with its settings, at a study's dimension and budget.

    Attributes:
        length: The evaluations of an ordinary probe, which are some generations.
    """

    def __init__(self, setup: Setup, dim: int, budget: int) -> None:
        self.setup, self.dim, self.budget = setup, dim, budget
        self._most = max(budget, _SHORTEST)
        generation = setup.population or 6 * dim
        self.length = min(_GENERATIONS * max(generation, _SMALLEST_GENERATION), self._most)
        self._made: dict[Any, Probe] = {}

    @property
    def lengths(self) -> list[int]:
        """The ordinary length, and a greater one for what that leaves open."""
        return sorted({self.length, min(8 * self.length, self._most)})

    def allow_for(self, batch: int) -> None:
        """Make later probes long enough for generations of this size."""
        self.length = max(self.length, min(_GENERATIONS // 2 * batch, self._most))

    def run(
        self,
        convention: Convention,
        seed: int = 1,
        *,
        length: int | None = None,
        iterations: int | None = None,
        budget: int | None = None,
        setup: Setup | None = None,
        afresh: bool = False,
        **shape: Any,
    ) -> Probe:
        """Return a probe on a `Landscape` of this `shape`, telling the code the study's budget."""
        used, length = setup or self.setup, length or self.length
        count = iterations or used.iterations or (_ITERATIONS if used.population else self.length)
        box = convention.box or (EVEN_BOX if convention.even else None)
        landscape = Landscape(self.dim, box, **shape)

        def search(
            objective: SteeredObjective, seen: Observations, rng: np.random.Generator
        ) -> None:
            function = HandedObjective(objective, convention, seen)
            launch(used, function, rng, count, budget or self._most)

        key = convention, landscape, seed, length, count, budget
        if afresh or setup:
            return probe(search, landscape, length, seed)
        if key not in self._made:
            self._made[key] = probe(search, landscape, length, seed)
        if isinstance(error := self._made[key].error, SilenceError):
            self.fail(error)
        return self._made[key]

    def run_or_fail(self, convention: Convention, seed: int = 1, **options: Any) -> Probe:
        """As `run`, where an error fails the trial."""
        made = self.run(convention, seed, **options)
        if made.error:
            self.fail(made.error)
        return made

    def changed(self, **changes: Any) -> Setup:
        """Return the setup with other settings."""
        return dataclasses.replace(self.setup, **changes)

    def fail(self, error: BaseException) -> NoReturn:
        spec = self.setup.spec
        raise TrialFailedError(spec.name, spec.origin, self.dim, error) from None

    def refuse(self, cause: str) -> NoReturn:
        """Stop with a sentence about the code that lacks only its subject."""
        raise CodeRefusedError(f"{self.setup.spec.name} {cause}", self.setup.spec.origin)


def _in_words(error: BaseException) -> str:
    """An error in one line, with its place in the user's code and the last thing printed."""
    is_ours = isinstance(error, CodeError | ConfigError)
    text = " ".join(str(error).split()) if is_ours else with_type(error)
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(_OUR_FOLDER)
        and "/lib/python" not in frame.filename
        and not frame.filename.endswith(".pyx")
    ]
    if frames:
        return f"{Path(frames[-1].filename).name}, line {frames[-1].lineno}: {text}"
    printed = [
        line.strip() for note in getattr(error, "__notes__", ()) for line in note.split("\n")
    ]
    if printed[1:] and ", line " not in text:
        text += f" (it last printed: {' / '.join(printed[1:][-3:])[-300:]})"
    return text
