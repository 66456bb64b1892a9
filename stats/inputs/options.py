"""What the user states about the inputs, in place of what the readers would infer."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from optcore.suites import SUITES
from optcore.wording import listed
from stats.errors import InputError
from stats.inputs.table.layout import ROLES

COLUMN_ROLES = (*ROLES, "table", "declined", "in")
CEC_SUITES = tuple(name for name, suite in SUITES.items() if suite.result_rows)
CEC_ORDERS = ("function-dim", "dim-function")
VALUES = ("errors", "objectives")

Columns = Mapping[str, Mapping[str, str]]
"""The roles of `--columns`: under "" for every table, and under each `in=` for those it names."""


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_inputs` that bear on how an input is read."""

    columns: Columns = field(default_factory=dict)
    maximize: bool = False
    minimize: bool = False
    cec_suite: str | None = None
    cec_order: str | None = None
    encoding: str | None = None
    values: str | None = None
    runs: int | None = None

    def __post_init__(self) -> None:
        for name, choice, choices in (
            ("the CEC suite", self.cec_suite, CEC_SUITES),
            ("the CEC order", self.cec_order, CEC_ORDERS),
            ("values", self.values, VALUES),
        ):
            if choice is not None and choice not in choices:
                raise InputError(f"{name} must be {' or '.join(choices)}, not {choice!r}")
        if self.maximize and self.minimize:
            raise InputError("give --maximize or --minimize, not both")
        if self.runs is not None and (not isinstance(self.runs, int) or self.runs < 1):
            raise InputError(f"runs must be a positive whole number, not {self.runs!r}")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError) as error:
            raise InputError(
                f"unknown encoding {self.encoding!r}; give one such as cp1250, cp1251, gbk or "
                "shift_jis"
            ) from error

    @property
    def bare_measure(self) -> str:
        """The column of a dataset for results that do not say what they are."""
        return {"errors": "error", "objectives": "best", None: "value"}[self.values]

    @property
    def declined(self) -> int:
        """How many offers the user has seen and declined."""
        return int(self.columns.get("", {}).get("declined", "0")[:4])

    def choosing(self, choice: Mapping[str, Any]) -> "ReadOptions":
        """Return the options with a question's answer: other options, or roles of `--columns`."""
        roles = {key: value for key, value in choice.items() if key in COLUMN_ROLES}
        scope = roles.pop("in", "")
        columns = {name: dict(own) for name, own in self.columns.items()}
        columns.get("", {}).pop("declined", None)
        columns.setdefault(scope, {}).update(roles)
        others = {key: value for key, value in choice.items() if key not in COLUMN_ROLES}
        return replace(self, columns={s: own for s, own in columns.items() if own}, **others)


def stated_columns(columns: str | Mapping[str, str] | None) -> Columns:
    """Read `algorithm=NAME,problem=NAME`, in which a name may hold commas, or such a mapping."""
    if isinstance(columns, str):
        pieces = [piece.partition("=") for piece in re.split(r",(?=\s*\w+\s*=)", columns)]
        pairs = [(role, name) for role, _, name in pieces]
    else:
        pairs = list((columns or {}).items())
    stated: dict[str, dict[str, str]] = {}
    scope = ""
    for given, name in pairs:
        role, text = str(given).strip().lower(), str(name).strip()
        if role not in COLUMN_ROLES or not text or (role == "declined" and not text.isdecimal()):
            raise InputError(
                f"--columns takes ROLE=NAME, not {given!r}; the roles are {listed(COLUMN_ROLES)}"
            )
        if role == "in":
            scope = text
            continue
        own = stated.setdefault("" if role in ("table", "declined") else scope, {})
        if role in own:
            raise InputError(f"--columns gives {role} twice; join two columns as {role}=A+B")
        own[role] = text
    return stated


def columns_text(columns: Columns) -> str:
    """Write roles as `--columns` takes them."""
    pairs = []
    for scope in sorted(columns, key=bool):
        pairs += [f"in={scope}"] if scope else []
        pairs += [f"{r}={columns[scope][r]}" for r in COLUMN_ROLES if r in columns[scope]]
    return ",".join(pairs)
