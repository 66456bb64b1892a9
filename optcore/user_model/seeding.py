"""Keeping what a user's functions draw from the global generators out of the algorithm's stream."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.random.mtrand import get_bit_generator

from optcore.randomness.generator_internals import Call, undoing
from optcore.randomness.global_generators import restored, seed_all, used_since

_CALLS_WATCHED = 32

_Returned = TypeVar("_Returned")


class Seeding:
    """Seeds the global generators anew for each call of the functions, and restores them after.

    That costs more than a cheap function does, so it pauses if the functions leave the generators
    alone in their first 32 calls. If the algorithm may be drawing from them (`shared`), their
    states are still saved around each call in the pause, by a quicker way. What a call then draws
    or seeds is undone, and ends the pause for good.

    Attributes:
        active: Each call is seeded. `changed` is called whenever this changes.
    """

    def __init__(self, key: int, active: bool, shared: bool, changed: Callable[[], None]) -> None:
        self.active = active
        self._key = key
        self._shared = shared
        self._changed = changed
        self._calls_to_watch = _CALLS_WATCHED
        self._in_pause: Call | None = None

    def isolated(self, function: Callable[..., _Returned], *arguments: Any) -> _Returned:
        """Call `function`, and leave the global generators as they were."""
        if self.active:
            with restored():
                return function(*arguments)
        return self._in_pause(function, arguments) if self._in_pause else function(*arguments)

    def isolating(self, call: Call) -> Call:
        """Return a function of two arguments, isolated as is needed during the pause."""
        return undoing(call, self._resume) if self._shared else call

    def before_call(self, number: int) -> None:
        """Seed the generators for the evaluation with this number."""
        seed_all(self._key, number + 1)

    def after_call(self, number: int) -> None:
        """See whether that call used the generators, and pause once enough calls have not."""
        if not self._calls_to_watch:
            return
        if used_since(self._key, number + 1):
            self._calls_to_watch = 0
            return
        self._calls_to_watch -= 1
        if not self._calls_to_watch:
            self._pause()

    def _pause(self) -> None:
        if self._shared:
            if not isinstance(get_bit_generator(), np.random.MT19937):
                return  # The quick way to save states knows no other generator.
            self._in_pause = self.isolating(lambda function, arguments: function(*arguments))
        self.active = False
        self._changed()

    def _resume(self) -> None:
        self.active = True
        self._changed()
