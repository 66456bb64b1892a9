"""Typed settings and the one check of a value, for algorithms, handlers and a study's keys."""

import dataclasses
import math
import operator
import types
from collections.abc import Mapping
from functools import cache
from numbers import Real
from typing import (
    Any,
    ClassVar,
    Literal,
    Self,
    Union,
    cast,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

import numpy as np

from optcore.errors import ConfigError, unknown

_LIMITS = {
    "low": (operator.ge, "at least"),
    "above": (operator.gt, "above"),
    "high": (operator.le, "at most"),
    "below": (operator.lt, "below"),
}
_KINDS = {int: "a whole number", float: "a finite number", bool: "true or false", str: "text"}


def setting(
    default: Any,
    *,
    low: float | None = None,
    high: float | None = None,
    above: float | None = None,
    below: float | None = None,
) -> Any:
    """Declare a numeric setting: `low` and `high` are inclusive, `above` and `below` are not."""
    limits = {"low": low, "above": above, "high": high, "below": below}
    return dataclasses.field(
        default=default, metadata={word: at for word, at in limits.items() if at is not None}
    )


def added_setting(default: Any, *, implied: Any = dataclasses.MISSING) -> Any:
    """Declare a setting that is younger than some stored runs.

    Those were made as if it had the value `implied`, which is the default unless given. That value
    is left out of a run's identity, so they still count.
    """
    implied = default if implied is dataclasses.MISSING else implied
    return dataclasses.field(default=default, metadata={"implied": implied})


@dataclass_transform(kw_only_default=True)
class Configurable:
    """A class whose annotated attributes are settings, checked against their types and limits."""

    id: ClassVar[str]
    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]

    def __init_subclass__(cls) -> None:
        if "__init__" in vars(cls):
            raise ConfigError(
                f"{cls.__name__} must not define __init__: declare each setting as an annotated "
                "attribute, such as `population: int = 50`"
            )
        # A subclass that only gives a setting a new default keeps its type and limits.
        for field in dataclasses.fields(cls) if hasattr(cls, "__dataclass_fields__") else ():
            new = vars(cls).get(field.name, field)
            if not isinstance(new, dataclasses.Field):
                cls.__annotations__ = {field.name: field.type, **cls.__annotations__}
                setattr(cls, field.name, dataclasses.field(default=new, metadata=field.metadata))
        dataclasses.dataclass(cls, kw_only=True)

    def __post_init__(self) -> None:
        annotations = _annotations(cast(type, type(self)))
        for field in dataclasses.fields(self):
            value = checked(
                f"{self.id} setting {field.name!r}",
                getattr(self, field.name),
                annotations.get(field.name),
                **_limits(field),
            )
            setattr(self, field.name, value)

    @classmethod
    def configure(cls, settings: Mapping[str, Any]) -> Self:
        """Build an instance from a mapping, refusing names that are not settings."""
        fields = {field.name: field for field in dataclasses.fields(cls)}
        for name in settings:
            if name not in fields:
                raise unknown(f"{cls.id} setting", name, fields)
        for name, field in fields.items():
            if name not in settings and field.default is field.default_factory:  # both missing
                raise ConfigError(f"{cls.id} setting {name!r} has no default, so it must be given")
        configured = cls(**settings)
        Configurable.__post_init__(configured)  # A subclass's own may not have called it.
        return configured

    @classmethod
    def allowed(cls) -> dict[str, str]:
        """Say in words what each setting accepts."""
        annotations = _annotations(cast(type, cls))
        return {
            field.name: _allowed(annotations.get(field.name), _limits(field))
            for field in dataclasses.fields(cls)
        }

    def settings(self) -> dict[str, Any]:
        """Return every setting, defaults included."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def identifying_settings(self) -> dict[str, Any]:
        """Return the settings, less each `added_setting` that has its implied value."""
        settings = self.settings()
        for field in dataclasses.fields(self):
            if "implied" in field.metadata and settings[field.name] == field.metadata["implied"]:
                del settings[field.name]
        return settings


def checked(name: str, value: Any, annotation: Any, **limits: float) -> Any:
    """Return `value` in the annotated type, or raise an error that starts with `name`.

    The type is imposed so that 2 and 2.0 identify the same run. `limits` are those of `setting`.
    """
    if isinstance(value, np.generic):
        value = value.item()
    for kind in _alternatives(annotation):
        if kind in (int, float):
            if _is_number(value, kind) and all(_LIMITS[w][0](value, limits[w]) for w in limits):
                return kind(value)
        elif get_origin(kind) is Literal:
            if value in get_args(kind):
                return value
        elif kind not in (bool, str, types.NoneType) or isinstance(value, kind):
            return value
    raise ConfigError(f"{name} must be {_allowed(annotation, limits)}, not {value!r}")


def whole_number(name: str, value: Any, low: int) -> int:
    """Return `value` as an int (1e5 is one), or raise an error that starts with `name`."""
    return int(checked(name, value, int, low=low))


@cache
def _annotations(cls: type) -> dict[str, Any]:
    """Return the type of each setting. It is cached, because every run checks its settings anew."""
    try:
        return get_type_hints(cls)
    except NameError:  # Postponed annotations that name something local: check the plain ones.
        plain = {kind.__name__: kind for kind in _KINDS}
        return {
            field.name: plain.get(str(field.type), field.type) for field in dataclasses.fields(cls)
        }


def _limits(field: dataclasses.Field[Any]) -> dict[str, Any]:
    return {word: at for word, at in field.metadata.items() if word in _LIMITS}


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = get_origin(annotation) in (Union, types.UnionType)
    return get_args(annotation) if is_union else (annotation,)


def _allowed(annotation: Any, limits: Mapping[str, Any]) -> str:
    bounds = " and ".join(f"{_LIMITS[word][1]} {at:g}" for word, at in limits.items())
    parts = []
    for kind in _alternatives(annotation):
        if get_origin(kind) is Literal:
            parts += [repr(choice) for choice in get_args(kind)]
        elif kind is types.NoneType:
            parts.append("null")
        else:
            parts.append(f"{_KINDS.get(kind, 'any value')} {bounds}".strip())
    return " or ".join(parts)


def _is_number(value: Any, kind: type) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        return False
    return kind is float or value == math.floor(value)


def as_list(value: Any) -> list[Any]:
    """Return a value as a list: a lone value is a list of one, and null is empty."""
    if value is None:
        return []
    return list(value) if isinstance(value, list) else [value]
