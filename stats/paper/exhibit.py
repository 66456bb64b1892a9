"""One exhibit as paper.yaml asks for it, and checks of that file's values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optcore.wording import listed, nearest
from stats.errors import InputError
from stats.report.table_layout import PrintArea
from stats.store.manifest import has_manifest


@dataclass(frozen=True)
class Exhibit:
    """A table or figure of some `kind`.

    `reading` has the keywords of `read_inputs`, `testing` those of `analyse`, and `options` the
    keys of its kind. It is `wide` unless it is meant for one of two columns.
    """

    name: str
    kind: str
    inputs: tuple[str, ...]
    reading: Mapping[str, Any]
    testing: Mapping[str, Any]
    options: Mapping[str, Any]
    caption: str | None
    digits: int | None
    area: PrintArea
    wide: bool

    @property
    def studies(self) -> list[Path]:
        """The inputs that are study folders."""
        return [path for path in map(Path, self.inputs) if has_manifest(path)]

    def choice(self, key: str, choices: Sequence[str]) -> str:
        """Return an option that is one of some words, by default the first."""
        return checked_choice(key, self.options.get(key, choices[0]), choices)

    def count(self, key: str, default: int, most: int = 10**9) -> int:
        return checked_count(key, self.options.get(key, default), most)


def checked_choice(key: str, value: Any, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"{key} must be {' or '.join(choices)}, not {value}")
    return str(value)


def checked_count(key: str, value: Any, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= most:
        raise InputError(f"{key} must be a whole number from 1 to {most:,}, not {value}")
    return value


def checked_mapping(what: str, value: Any, keys: Collection[str] | None = None) -> dict[str, Any]:
    """Return a mapping, which may be left empty, with its keys as text and all among `keys`."""
    if not isinstance(value, dict | None):
        raise InputError(f"{what} must be a mapping, as in {{key: value}}, not {value!r}")
    mapping = {str(key): entry for key, entry in (value or {}).items()}
    for key in mapping:
        if keys is not None and key not in keys:
            raise InputError(
                f"{what} has no key {key!r}; the nearest is {nearest(key, keys)!r}, "
                f"of {listed(keys)}"
            )
    return mapping
