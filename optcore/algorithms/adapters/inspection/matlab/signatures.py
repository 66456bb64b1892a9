"""What a MATLAB function takes, or a class and the method that runs its search."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from optcore.algorithms.adapters.inspection.matlab import dialect, syntax
from optcore.algorithms.adapters.inspection.matlab.drivers import calls_of
from optcore.algorithms.adapters.inspection.matlab.syntax import Statement
from optcore.algorithms.adapters.inspection.roles import (
    RUNNING,
    RUNNING_OR_HELPING,
    is_objective_name,
    with_fields,
)
from optcore.algorithms.adapters.spec import NoDefault, Parameter


class Signature(NamedTuple):
    """A function's arguments in `order`, and the parameters that they stand for."""

    order: list[str]
    parameters: list[Parameter]


def signature_of(text: str, function: int = 1, skip: int = 0) -> Signature:
    """Return that of the nth function in a file as it was written, but for the first `skip`."""
    declared = dialect.declarations_of(
        [one for one in syntax.statements_of(text) if one.function == function]
    )
    text = dialect.for_octave(text)
    body = [one for one in syntax.statements_of(text) if one.function == function]
    order = (syntax.header_of(body[0]) or ("", []))[1]
    parameters = _parameters(order, body, syntax.code_of(text), declared)
    left_out = order[:skip]
    return Signature(
        order[skip:], [p for p in parameters if p.name.partition(".")[0] not in left_out]
    )


def class_signatures(
    name: str, texts: Mapping[str, str]
) -> tuple[Signature, str, Signature] | None:
    """Return what builds a class, the method that runs it, and what that takes, if names tell."""
    methods: dict[str, tuple[str, int]] = {}
    owner, seen = name, []
    while f"{owner}.m" in texts and owner not in seen:
        seen.append(owner)
        statements = syntax.statements_of(text := texts[f"{owner}.m"])
        for statement in statements:
            if header := syntax.header_of(statement):
                methods.setdefault(header[0], (text, statement.function))
        owner = "".join(re.findall(r"<\s*(\w+)", statements[0].text)[:1])
    code = "\n".join(syntax.without_strings(syntax.code_of(texts[f"{one}.m"])) for one in seen)
    uncalled = [m for m in methods if len(re.findall(rf"\b{m}\b", code)) == 1 and m not in seen]
    telling = [m for m in methods if m.lower() in RUNNING]
    main = (
        [m for m in telling if m in uncalled or len(telling) == 1]
        or [m for m in uncalled if m.lower() in RUNNING_OR_HELPING]
        or uncalled
    )
    if len(main) != 1:
        return None
    built = signature_of(*methods[name]) if name in methods else Signature([], [])
    return built, main[0], signature_of(*methods[main[0]], skip=1)


def _parameters(
    order: list[str], body: list[Statement], code: str, declared: Mapping[str, object]
) -> Iterator[Parameter]:
    """The arguments, with each structure replaced by the fields that the file reads."""
    ignored = list(_ignored_by_objective(code))
    assignments = list(syntax.assignments_of(body))
    for place, name in enumerate(order, 1):
        uses = [s for s in body[1:] if re.search(rf"(?<![\w.]){name}\b", s.text)]
        own = [one for one in assignments if one.names == (name,) and one.is_whole]
        overwritten = bool(own) and own[0].statement == uses[0] and not uses[0].blocks
        overwritten = overwritten and name not in syntax.words_of(own[0].value)
        default: object = NoDefault.REQUIRED
        if len(re.findall(rf"(?<![\w.]){name}\b", code)) - ignored.count(name) < 2:
            default = NoDefault.UNUSED
        elif name in declared:
            default = declared[name]
        elif _is_optional(name, place, code):
            default = syntax.literal_of(own[0].value) if len(own) == 1 else NoDefault.OPTIONAL
        elif uses and _depends_on_nargin(uses[0], body):
            default = syntax.literal_of(own[0].value) if len(own) == 1 else NoDefault.OPTIONAL
            overwritten = True  # if it is given without the arguments that follow it
        access = rf"(?<![\w.]){name}\.([A-Za-z]\w*)"
        spared = re.findall(rf"{access}\s*=(?!=)", code)
        spared += re.findall(rf"isfield\s*\(\s*{name}\s*,\s*['\"](\w+)", code)
        fields = {field: field not in spared for field in re.findall(access, code)}
        suspect = overwritten or default is NoDefault.UNUSED
        for parameter in with_fields(Parameter(name, default, suspect=suspect), fields):
            yield parameter._replace(default=declared.get(parameter.name, parameter.default))


def _ignored_by_objective(code: str) -> Iterator[str]:
    """What the code passes to its objective after the point."""
    assigned = {n for one in syntax.assignments_of(syntax.statements_of(code)) for n in one.names}
    for name in filter(is_objective_name, syntax.words_of(code) - assigned):
        for arguments in calls_of(name, code):
            yield from arguments[1:]
    for arguments in calls_of("feval", code):
        if arguments and is_objective_name(arguments[0]):
            yield from arguments[2:]


def _depends_on_nargin(statement: Statement, body: list[Statement]) -> bool:
    """Whether it stands in a branch of a test for too few arguments."""
    outer = [one for one in body if one.start < statement.start and not one.blocks]
    return bool(statement.blocks and re.match(r"if\s*\(?\s*nargin\s*<", outer[-1].text))


def _is_optional(argument: str, place: int, code: str) -> bool:
    """Whether the code tests for the argument's absence, apart from the tests of `for_octave`."""
    if (
        re.search(rf"\bexist\s*\(\s*['\"]{argument}\b", code)
        and f"~(~exist('{argument}'" not in code
    ):
        return True
    if re.search(rf"(?<!\|\| )\bisempty\s*\(\s*{argument}\b", code):
        return True
    tests = re.findall(r"\bnargin\s*(<=|<|==|>=|>)\s*(\d+)", code)
    return any(
        place >= int(count) if sign in ("<", ">=") else place > int(count) for sign, count in tests
    )
