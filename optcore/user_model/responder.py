"""A user's functions as one run sees them: with its folder, its noise and its failures."""

import math
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np
from numpy.random.mtrand import get_bit_generator

from optcore.jit import Array
from optcore.model import Model
from optcore.private_folder import private_folder
from optcore.randomness.generator_internals import Call, undoing
from optcore.randomness.global_generators import restored, seed_all, used_since
from optcore.user_model.batches import Batches
from optcore.user_model.failures import explain, is_mistake, remark
from optcore.user_model.functions import Supplies, UserFunctions
from optcore.user_model.points import are_plain, at_point, at_points, for_plain_points
from optcore.user_model.responses import FAILED, Fields, Response, Table, tabulate
from optcore.wording import with_type

_CALLS_WATCHED = 32

_Answer = TypeVar("_Answer")


class Responder:
    """Evaluates points so that an answer depends only on `key`, the point and its number.

    `rng` is made anew for each call of the model. So are the global generators' states, which
    keeps the model's draws out of the algorithm's stream. That costs more than a cheap function
    does, so it pauses if the model has left them alone in its first 32 calls. If the algorithm
    may be drawing from them (`shares_globals`), their states are then still saved around each call.
    What a call draws or seeds is undone, and ends the pause.

    As a context manager it removes its folder, unless an error is passing through.

    Attributes:
        last_failure: The latest error that was skipped, in one line.
        one: As `respond`, for one point of shape (dim,), by the quickest route that is open.
    """

    def __init__(
        self,
        functions: UserFunctions,
        key: int | None,
        workroot: Path | str | None = None,
        budget: float = math.inf,
        seeds_globals: bool = True,
        shares_globals: bool = False,
    ) -> None:
        """Without a `key`, `rng` is left to the functions' defaults."""
        self.last_failure = ""
        self.one: Callable[[Array, int], Fields] = self._one
        self._functions = functions
        self._key = key or 0
        self._gives_rng = key is not None and "rng" in functions.takes
        self._workroot = workroot
        self._workdir: Path | None = None
        self._batches = Batches(functions, budget)
        self._plain = are_plain(functions)
        self._calls_to_watch = _CALLS_WATCHED if seeds_globals else 0
        self._seeding = seeds_globals
        self._shares_globals = shares_globals
        self._undone: Call | None = None  # during the pause

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if self._workdir is None:
            return
        if error is None or isinstance(error, KeyboardInterrupt):
            shutil.rmtree(self._workdir, ignore_errors=True)
        else:
            remark(error, f"the run's files are kept in {self._workdir}")

    def respond(self, points: Array, first: int) -> list[Response]:
        """Evaluate the rows as the run's evaluations number first, first + 1, and so on."""
        if self._functions.batch:
            return self.table(points, first).responses()
        return self._aside(self._each, points, first)

    def table(self, points: Array, first: int) -> Table:
        """As `respond`, in arrays."""
        if self._plain and not self._seeding:
            return self._aside(at_points, self._functions, points)
        if not self._functions.batch:
            return tabulate(self.respond(points, first), self._functions.constrained)
        if table := self._aside(self._batch, points, first):
            return table
        responses = [FAILED]
        if len(points) > 1:  # One point spoilt the batch, and the others should not share its fate.
            responses = [self.respond(x[None], first + i)[0] for i, x in enumerate(points)]
        return tabulate(responses, self._functions.constrained)

    def _one(self, x: Array, first: int) -> Fields:
        return self.respond(x[None], first)[0]

    def _aside(self, call: Callable[..., _Answer], *arguments: Any) -> _Answer:
        """Call the model, and keep what it does to the global generators from the algorithm."""
        if self._seeding:
            with restored():
                return call(*arguments)
        return self._undone(call, arguments) if self._undone else call(*arguments)

    def _batch(self, points: Array, first: int) -> Table | None:
        return self._guarded(partial(self._batches, first=first), points, first)

    def _each(self, points: Array, first: int) -> list[Response]:
        return [
            self._guarded(self._at_point, points[i, None], first + i) or FAILED
            for i in range(len(points))
        ]

    def _at_point(self, points: Array, supplies: Supplies) -> Response:
        return at_point(self._functions, points[0], supplies)

    def _guarded(
        self, call: Callable[[Array, Supplies], _Answer], points: Array, number: int
    ) -> _Answer | None:
        """Make one call of the model, and return None if it fails and may be skipped."""
        supplies = self._supplies(number)
        if self._seeding:
            seed_all(self._key, number + 1)
        try:
            return call(points, supplies)
        except (Exception, SystemExit) as error:
            if not self._functions.skips or is_mistake(error):
                explain(error, points)
                raise
            self.last_failure = with_type(error)
            return None
        finally:
            if self._calls_to_watch:
                draws = used_since(self._key, number + 1)
                self._calls_to_watch = 0 if draws else self._calls_to_watch - 1
                if not (draws or self._calls_to_watch):
                    self._pause_seeding()

    def _pause_seeding(self) -> None:
        one: Call = for_plain_points(self._functions)
        if self._shares_globals:
            if not isinstance(get_bit_generator(), np.random.MT19937):
                return
            one = undoing(one, self._resume_seeding)
            self._undone = undoing(lambda call, arguments: call(*arguments), self._resume_seeding)
        self._seeding, self.one = False, one if self._plain else self._one

    def _resume_seeding(self) -> None:
        self._seeding, self.one = True, self._one

    def _supplies(self, number: int) -> Supplies:
        supplies: dict[str, Any] = {}
        if self._gives_rng:
            supplies["rng"] = np.random.default_rng([self._key, number])
        if "workdir" in self._functions.takes:
            if self._workdir is None:
                root = None
                if self._workroot is not None:
                    with suppress(PermissionError):  # another account has taken the name
                        root = private_folder(Path(self._workroot))
                made = tempfile.mkdtemp(prefix="optrial-run-", dir=root)
                self._workdir = Path(made).resolve()
            supplies["workdir"] = self._workdir
        return supplies


class FunctionModel(Model):
    """A user's functions outside any run. The global generators are then the caller's."""

    def __init__(self, functions: UserFunctions) -> None:
        self.functions = functions

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array | None]:
        fixed = 0 if self.functions.needs_rng else None
        key = fixed if rng is None else int(rng.integers(2**63))
        with Responder(self.functions, key, budget=len(points), seeds_globals=False) as responder:
            return responder.table(points, 0)[:2]
