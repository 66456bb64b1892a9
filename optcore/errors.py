"""The error raised for bad input, and the wording of its commonest form."""

from collections.abc import Iterable

from optcore.wording import nearest

_MOST_LISTED = 12


class ConfigError(ValueError):
    """Input that cannot be used. The message is one line that names the cause."""


def unknown(kind: str, name: object, choices: Iterable[object]) -> ConfigError:
    """Return the error for a name that is not among the choices, pointing to the nearest one."""
    names = list({str(choice).lower(): str(choice) for choice in choices}.values())
    if not names:
        return ConfigError(f"unknown {kind} {name!r}; there is none to choose from")
    message = f"unknown {kind} {name!r}; the nearest is {nearest(str(name), names)!r}"
    if 1 < len(names) <= _MOST_LISTED:
        message += f" (choices: {', '.join(names)})"
    return ConfigError(message)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether an error, or one that caused it, says that memory is full, also a GPU's."""
    while error is not None:
        if isinstance(error, MemoryError) or type(error).__name__ == "OutOfMemoryError":
            return True
        error = error.__cause__
    return False
