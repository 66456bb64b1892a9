"""A model's errors: which may be skipped, and what the user is told. Their types are kept."""

from optcore.errors import ConfigError
from optcore.jit import Array
from optcore.wording import with_type

_MOST_SHOWN = 40


def mistake(message: str) -> ConfigError:
    """Return the error for a function that is written wrongly, which skipping would only hide."""
    error = ConfigError(message)
    vars(error)["mistake"] = True
    return error


def is_mistake(error: BaseException) -> bool:
    return isinstance(error, ConfigError) and "mistake" in vars(error)


def explain(error: BaseException, points: Array) -> None:
    """Say at which of the (n, dim) points the model failed, and how to get past it."""
    size, dim = points.shape
    if size > 1:
        where = f"in a batch of {size} points, each a row of {dim}"
    else:
        shown = [*map(repr, points[0, :_MOST_SHOWN].tolist()), *["..."] * (dim > _MOST_SHOWN)]
        where = f"at x = [{', '.join(shown)}]"
    if not is_mistake(error):
        where += '; to score such a point as NaN and go on, return NaN or pass on_error="skip"'
    remark(error, where)


def remark(error: BaseException, words: str) -> None:
    """Keep the cause and the remark together on the traceback's last line."""
    plain = type(error).__str__ is BaseException.__str__ and error.args == (str(error),)
    if plain and "\n" not in str(error):
        error.args = (f"{error} ({words})",)
        return
    notes, line = getattr(error, "__notes__", []), with_type(error)
    earlier = [note for note in notes if note.startswith(line)]
    error.__notes__ = [note for note in notes if note not in earlier]
    error.add_note(f"{(earlier or [line])[0]} ({words})")
