"""Checked access to a document's values, with errors that say where the value is."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from optcore.errors import ConfigError, unknown
from optcore.number_text import ambiguity
from optcore.problems.structures.files.yaml_or_json import as_number, plain_name

# Far beyond any real quantity in any units, and small enough that no product overflows.
_LARGEST = 1e30


@dataclass(frozen=True)
class CheckedValue:
    """A value from `yaml_or_json.read`, and the keys that lead to it."""

    value: Any
    keys: tuple[str, ...] = ()

    def error(self, message: object) -> ConfigError:
        return ConfigError(f"{'.'.join(self.keys)}: {message}" if self.keys else str(message))

    def expected(self, what: str) -> ConfigError:
        """Return the error for a value of the wrong kind."""
        if isinstance(self.value, list):
            found = f"a list of {len(self.value)}"
        elif isinstance(self.value, dict):
            found = "a mapping" if self.value else "nothing"
        else:
            found = "nothing" if self.value is None else f"{self.value!r:.60}"
        return self.error(f"expected {what}, not {found}")

    def fields(self, required: str = "", optional: str = "") -> dict[str, "CheckedValue"]:
        """Return a mapping with these space-separated keys, in any letter case, and no others."""
        allowed = f"{required} {optional}".split()
        if not isinstance(self.value, dict | None):
            raise self.expected(f"a mapping with the keys {', '.join(allowed)}")
        fields = {}
        for given, value in (self.value or {}).items():
            key = CheckedValue(given, self.keys).choice("key", allowed)
            if key in fields:
                raise self.error(f"{key!r} is given twice")
            fields[key] = CheckedValue(value, (*self.keys, key))
        for key in required.split():
            if key not in fields:
                raise self.error(f"the key {key!r} is missing")
        return fields

    def named(self, what: str) -> dict[str, "CheckedValue"]:
        """Return the values of a mapping that is not empty."""
        if not isinstance(self.value, dict) or not self.value:
            raise self.expected(f"a mapping of {what}")
        return {key: CheckedValue(value, (*self.keys, key)) for key, value in self.value.items()}

    def numbered(self, what: str) -> dict[str, "CheckedValue"]:
        """Like `named`, but also take a list, whose items are named 1, 2, ..."""
        if not isinstance(self.value, list):
            return self.named(what)
        items = {str(number): value for number, value in enumerate(self.value, 1)}
        return CheckedValue(items, self.keys).named(what)

    def several(self) -> list["CheckedValue"]:
        """Return the items of a list that is not empty. A single value counts as a list of one."""
        values = self.value if isinstance(self.value, list) else [self.value]
        if not values:
            raise self.error("the list is empty")
        return [CheckedValue(value, self.keys) for value in values]

    def row(self, *names: str) -> list["CheckedValue"]:
        """Return the items of a list with exactly one for each name."""
        if not isinstance(self.value, list) or len(self.value) != len(names):
            raise self.expected(f"[{', '.join(names)}]")
        return self.several()

    def vector(self, *names: str) -> list[float]:
        return [item.number() for item in self.row(*names)]

    def number(self) -> float:
        """Return a finite number, which may be written as a fraction such as 1/300."""
        number = as_number(self.value) if isinstance(self.value, str) else math.nan
        if not math.isfinite(number):
            cause = ambiguity(str(self.value))
            raise self.error(cause) if cause else self.expected("a number")
        if abs(number) > _LARGEST:
            raise self.error(f"{number:g} is too large")
        return number + 0.0  # no negative zero

    def positive(self) -> float:
        number = self.number()
        if number < 1 / _LARGEST:
            raise self.expected("a number above 0")
        return number

    def text(self) -> str:
        if isinstance(self.value, bool):
            return str(self.value).lower()
        if not isinstance(self.value, str) or not plain_name(self.value):
            raise self.expected("a name")
        return plain_name(self.value)

    def choice(self, kind: str, options: Collection[str]) -> str:
        """Return the option that the text spells, in any letter case."""
        spellings = {option.lower(): option for option in options}
        spelling = self.text().lower().replace("×", "x")
        if spelling not in spellings:
            raise self.error(unknown(kind, self.text(), options))
        return spellings[spelling]

    def index(self, kind: str, indices: Mapping[str, int]) -> int:
        """Return the index of the node, member or group that the text names."""
        if self.text() not in indices:
            raise self.error(f"{kind} {self.text()!r} is not defined under {kind}s")
        return indices[self.text()]

    def referring(
        self, kind: str, indices: Mapping[str, int], what: str
    ) -> dict[int, "CheckedValue"]:
        """Return the values of a mapping whose keys name nodes or members, by their index."""
        items = self.named(f"{kind}s to {what}").items()
        return {CheckedValue(key, self.keys).index(kind, indices): value for key, value in items}
