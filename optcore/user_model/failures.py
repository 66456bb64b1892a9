"""A model's errors: which may be skipped, and what the user is told. Their types are kept."""

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.wording import with_type

_MOST_SHOWN = 40


class FunctionConfigError(ConfigError):
    """A function is written wrongly, which skipping its point would only hide."""


def explain(error: BaseException, points: Array) -> None:
    """Say at which of the (n, dim) points the model failed, and how to get past it."""
    size, dim = points.shape
    if size > 1:
        where = f"in a batch of {size} points, each a row of {dim}"
    else:
        shown = list(map(repr, points[0, :_MOST_SHOWN].tolist()))
        if dim > _MOST_SHOWN:
            shown.append("...")
        where = f"at x = [{', '.join(shown)}]"
    if not isinstance(error, FunctionConfigError):
        where += '; to score such a point as NaN and go on, return NaN or pass on_error="skip"'
    remark(error, where)


def remark(error: BaseException, words: str) -> None:
    """Add words to an error, so that they stand with the cause on its traceback's last line."""
    plain = type(error).__str__ is BaseException.__str__ and error.args == (str(error),)
    if plain and "\n" not in str(error):
        error.args = (f"{error} ({words})",)
        return
    notes, line = getattr(error, "__notes__", []), with_type(error)
    earlier = [note for note in notes if note.startswith(line)]
    error.__notes__ = [note for note in notes if note not in earlier]
    error.add_note(f"{(earlier or [line])[0]} ({words})")
