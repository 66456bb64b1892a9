"""Units. They matter for a frame, whose shape table and design code have their own, and for Hz."""

from typing import NamedTuple

_INCH = 0.0254
_POUND = 4.4482216152605

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": _INCH, "ft": 12 * _INCH}
NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6, "lb": _POUND, "kip": 1e3 * _POUND}
KILOGRAMS = {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237, "slug": _POUND / METRES["ft"]}


class Units(NamedTuple):
    """A unit of length and one of force. The properties give other units in terms of these two."""

    length: str
    force: str

    @property
    def inch(self) -> float:
        return _INCH / METRES[self.length]

    @property
    def pound(self) -> float:
        return _POUND / NEWTONS[self.force]

    @property
    def megapascal(self) -> float:
        return 1e6 * METRES[self.length] ** 2 / NEWTONS[self.force]

    @property
    def steel_density(self) -> float:
        """The weight of steel per volume, 0.283 lb/in³."""
        return 0.283 * self.pound / self.inch**3
