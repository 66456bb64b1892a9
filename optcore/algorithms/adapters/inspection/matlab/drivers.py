"""The values that an author's own driver gives to MATLAB arguments without a default or a role."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.spec import NoDefault


def calls_of(name: str, text: str) -> Iterator[list[str]]:
    """Yield the arguments of each call of a function, as they are written."""
    for statement in syntax.statements_of(text):
        code = syntax.without_strings(statement.text)
        call = re.search(rf"(?<![\w.]){re.escape(name)}\s*\(", code)
        if not call or syntax.header_of(statement):
            continue
        arguments, start, depth = [], call.end(), 0
        for mark in re.compile(r"[,()\[\]{}]").finditer(code, start):
            if not depth and mark[0] in ",)":
                arguments.append(code[start : mark.start()].strip())
                start = mark.end()
            depth += (mark[0] in "([{") - (mark[0] in ")]}")
            if depth < 0:
                break
        yield arguments


def values_shown(
    name: str, order: Sequence[str], drivers: Mapping[str, str]
) -> dict[str, tuple[Any, str]]:
    """Return the constants on which all calls agree, by argument or field, each with its file."""
    calls = [
        (_constants(dict(zip(order, arguments, strict=False)), text), file)
        for file, text in sorted(drivers.items())
        for arguments in calls_of(name, text)
    ]
    first, file = calls[0] if calls else ({}, "")
    return {
        key: (value, file)
        for key, value in first.items()
        if not isinstance(value, NoDefault) and all(other.get(key) == value for other, _ in calls)
    }


def _constants(passed: Mapping[str, str], text: str) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    for one in syntax.assignments_of(syntax.statements_of(text)):
        for variable in one.names:
            is_only = variable not in variables and one.is_whole and len(one.names) == 1
            variables[variable] = syntax.literal_of(one.value) if is_only else NoDefault.OPTIONAL
    found = {argument: syntax.literal_of(written) for argument, written in passed.items()}
    for argument, written in passed.items():
        for variable, value in variables.items():
            if f"{variable}.".startswith(f"{written}."):
                found[argument + variable.removeprefix(written)] = value
    return found
