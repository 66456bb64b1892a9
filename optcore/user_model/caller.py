"""Calling a user's functions for one run, with its noise, its folder and its rule for failures."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np

from optcore.errors import is_out_of_memory
from optcore.jit import Array
from optcore.model import Model
from optcore.user_model.batches import Batches
from optcore.user_model.failures import FunctionConfigError, explain
from optcore.user_model.functions import UserFunctions
from optcore.user_model.plain_points import (
    PointCall,
    are_plain,
    call_at_plain_points,
    plain_point_call,
)
from optcore.user_model.points import call_at_point
from optcore.user_model.responses import FAILED, BatchResponse, Response, gather
from optcore.user_model.returns import EQUALITY
from optcore.user_model.seeding import Seeding
from optcore.user_model.signed_equalities import SignedEqualities
from optcore.user_model.workdir import Workdir
from optcore.wording import with_type

CallEach: TypeAlias = Callable[[Array, int], list[Response]]
"""The method `FunctionCaller.each` of some caller."""

Interceptor: TypeAlias = Callable[[CallEach, Array, int], list[Response] | None]
"""Gives a run's responses in place of its caller, as from a log or from other workers.

It gets the caller's `each` and the arguments for it, and returns None to leave them to the caller.
"""

_Returned = TypeVar("_Returned")


class FunctionCaller:
    """Evaluates points so that a response depends only on `key`, the point and its number.

    A run's evaluations are numbered from 0, and `first` is the number of a batch's first row. As a
    context manager the caller removes its folder, unless an error is passing through.

    Args:
        key: Seeds `rng` and the global generators. Without one, `rng` is left to its default.
        workroot: Where the run's folder is made; by default with the temporary files.
        budget: How many evaluations there will be at most.
        seeds_globals: False leaves the global generators as the caller's own.
        shares_globals: The algorithm may draw from the global generators too.
        interceptor: Is asked first by `batch` and `point`.

    Attributes:
        point: Evaluates one point of shape (dim,), by the quickest route that is open.
        last_failure: The latest error that was skipped, in one line.
    """

    def __init__(
        self,
        functions: UserFunctions,
        key: int | None,
        workroot: Path | str | None = None,
        budget: float = math.inf,
        *,
        seeds_globals: bool = True,
        shares_globals: bool = False,
        interceptor: Interceptor | None = None,
    ) -> None:
        self.last_failure = ""
        self._functions = functions
        self._key = key or 0
        self._gives_rng = key is not None and "rng" in functions.takes
        self._plain = are_plain(functions)
        self._interceptor = interceptor
        self._workdir = Workdir(workroot)
        self._budget = budget
        self._batches = Batches(functions, budget)
        self._signed: SignedEqualities | None = None
        self._seeding = Seeding(self._key, seeds_globals, shares_globals, self._choose_route)
        self._direct_point: PointCall = self._any_point
        self.point: PointCall = self._intercepted_point if interceptor else self._any_point

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        self._workdir.close(error)

    def batch(self, points: Array, first: int) -> BatchResponse:
        """Evaluate (n, dim) points, and return arrays."""
        if self._interceptor:
            responses = self._interceptor(self.each, points, first)
            if responses is not None:
                return gather(responses, self._functions.constrained)
        if self._functions.batch:
            return self._as_one_batch(points, first)
        if self._plain and not self._seeding.active:
            return self._seeding.isolated(call_at_plain_points, self._functions, points)
        return gather(self.each(points, first), self._functions.constrained)

    def each(self, points: Array, first: int) -> list[Response]:
        """Evaluate (n, dim) points without asking the interceptor, and return a record for each."""
        if self._functions.batch:
            return self._as_one_batch(points, first).split()
        return self._seeding.isolated(self._point_by_point, points, first)

    def signed_equalities(self) -> SignedEqualities | None:
        """Note the equalities' values from now on, if there are any.

        The interceptor is then left out, because its responses do not have their signs.
        """
        if not self._signed and any(limit.role == EQUALITY for limit in self._functions.limits):
            self._signed, self._interceptor = SignedEqualities(self._functions), None
            self._functions = self._signed.functions
            self._batches = Batches(self._functions, self._budget)
            self._choose_route()
        return self._signed

    def _any_point(self, x: Array, number: int) -> Response:
        return self.each(x[None], number)[0]

    def _intercepted_point(self, x: Array, number: int) -> Any:
        assert self._interceptor is not None
        responses = self._interceptor(self.each, x[None], number)
        return self._direct_point(x, number) if responses is None else responses[0]

    def _choose_route(self) -> None:
        """Take the quick route for single points while seeding pauses, if the functions allow."""
        if self._plain and not self._seeding.active:
            self._direct_point = self._seeding.isolating(plain_point_call(self._functions))
        else:
            self._direct_point = self._any_point
        if not self._interceptor:
            self.point = self._direct_point

    def _as_one_batch(self, points: Array, first: int) -> BatchResponse:
        call = partial(self._batches, first=first)
        if response := self._seeding.isolated(self._attempt, call, points, first):
            return response
        responses = [FAILED]
        if len(points) > 1:  # One point spoilt the batch, and the others should not share its fate.
            responses = [self._any_point(x, first + i) for i, x in enumerate(points)]
        return gather(responses, self._functions.constrained)

    def _point_by_point(self, points: Array, first: int) -> list[Response]:
        return [
            self._attempt(self._at_only_row, points[i, None], first + i) or FAILED
            for i in range(len(points))
        ]

    def _at_only_row(self, points: Array, keywords: Mapping[str, Any]) -> Response:
        return call_at_point(self._functions, points[0], keywords)

    def _attempt(
        self, call: Callable[[Array, Mapping[str, Any]], _Returned], points: Array, number: int
    ) -> _Returned | None:
        """Make one call of the functions, and return None if it fails and may be skipped."""
        keywords, is_seeded = self._keywords(number), self._seeding.active
        if is_seeded:
            self._seeding.before_call(number)
        try:
            return call(points, keywords)
        except (Exception, SystemExit) as error:
            must_stop = isinstance(error, FunctionConfigError) or is_out_of_memory(error)
            if must_stop or not self._functions.skips:
                explain(error, points)
                raise
            self.last_failure = with_type(error)
            return None
        finally:
            if is_seeded:
                self._seeding.after_call(number)

    def _keywords(self, number: int) -> dict[str, Any]:
        """Return `rng` and `workdir` for an evaluation, as far as the functions take them."""
        keywords: dict[str, Any] = {}
        if self._gives_rng:
            keywords["rng"] = np.random.default_rng([self._key, number])
        if "workdir" in self._functions.takes:
            keywords["workdir"] = self._workdir.path()
        return keywords


class FunctionModel(Model):
    """A user's functions outside any run, where the global generators are left to the user."""

    def __init__(self, functions: UserFunctions) -> None:
        self.functions = functions

    def analyse(self, points: Array, rng: np.random.Generator | None) -> tuple[Array, Array | None]:
        fixed = 0 if self.functions.needs_rng else None
        key = fixed if rng is None else int(rng.integers(2**63))
        with FunctionCaller(self.functions, key, budget=len(points), seeds_globals=False) as caller:
            return caller.batch(points, 0)[:2]
