"""Answering a design that a run repeats, without calling the user's functions again."""

from optcore.jit import Array
from optcore.user_model.caller import CallEach, Interceptor
from optcore.user_model.responses import Response


class Memory:
    """An `Interceptor` for one run, which passes on only the designs that it has not seen.

    Those go to `inner`, if there is one, numbered as if the repeats had not been asked for, so that
    a log of them has no gaps. A failure is not remembered, since its cause may pass.
    """

    def __init__(self, inner: Interceptor | None) -> None:
        self._inner = inner
        self._known: dict[bytes, Response] = {}
        self._calls = 0

    def __call__(self, call_each: CallEach, points: Array, first: int) -> list[Response]:
        keys = [point.tobytes() for point in points + 0.0]  # The sum turns -0.0 into 0.0.
        rows = {key: row for row, key in enumerate(keys) if key not in self._known}
        fresh: dict[bytes, Response] = {}
        if rows:
            new = points[list(rows.values())]
            responses = self._inner(call_each, new, self._calls) if self._inner else None
            fresh = dict(zip(rows, responses or call_each(new, self._calls), strict=True))
            self._calls += len(new)
            self._known |= {key: response for key, response in fresh.items() if not response.failed}
        return [fresh.get(key) or self._known[key] for key in keys]
