"""The constants of MATLAB code that say what is to be solved, which a private copy replaces."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from optcore.algorithms.adapters.code_records import Slot
from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.inspection.matlab.syntax import Assignment, Statement
from optcore.algorithms.adapters.inspection.roles import minor_role, read_roles, sure_role
from optcore.algorithms.adapters.spec import NoDefault, Parameter

_ARITHMETIC = {
    *("ones", "zeros", "repmat", "round", "floor", "ceil", "fix", "sqrt", "log", "power", "pi"),
    *("size", "length", "numel", "min", "max", "inf", "Inf", "true", "false", "input"),
}
_IN_SCRIPTS = ("objective", "lower", "upper", "bounds", "dim", "population", "iterations", "budget")
_LOOP_OF_EXPERIMENTS = re.compile(r"(?i)runs?(_?(id|no|num|index))?|func?(_?(no|num|id))?|I_fno")
_SMALLEST_BUDGET = 1000  # A smaller count of evaluations is that of some inner search.


class Constant(NamedTuple):
    """A variable as a parameter, and the places where the code assigns it."""

    parameter: Parameter
    slots: list[Slot]


def constants_of(
    file: str, body: list[Statement], arguments: Collection[str], stands_alone: bool
) -> list[Constant]:
    """Return the constants of a script or of a function's body.

    Code that `stands_alone` is told nothing of the problem, so all its opening assignments count.
    In other code only those do that would overrule the study: of dimension, budget and runs.
    """
    assigned: dict[str, list[Assignment]] = defaultdict(list)
    for assignment in syntax.assignments_of(body):
        for name in assignment.names:
            assigned[name].append(assignment)
    fixed = _fixed(assigned, arguments)
    found = {name: _parameter(name, assigned[name]) for name in assigned if name in fixed}
    among = _IN_SCRIPTS if stands_alone else ("dim", "population", "iterations", "budget")
    candidates = [p for p in found.values() if _could_have_role(p, assigned[p.name], stands_alone)]
    roles = read_roles(candidates, {}, (*among, "runs"))
    for parameter in candidates:  # Both `D` and `dim` may be written out.
        if sure_role(parameter.word) in ("dim", "budget"):
            roles.setdefault(parameter.name, str(sure_role(parameter.word)))
    roles |= {name: "runs" for name in found if _counts_experiments(name, assigned[name])}
    for name, role in list(roles.items()):
        is_inner = role == "runs" and _is_in_search(assigned[name][0].statement, body, arguments)
        if is_inner or _follows_from_others(name, role, assigned[name], roles, arguments):
            del roles[name]
    constants = []
    for name, parameter in found.items():
        slots = [_slot(file, one) for one in assigned[name]]
        opening = len(slots) == 1 and not assigned[name][0].statement.blocks
        is_plain = opening and len(slots[0].names) == 1 and not assigned[name][0].is_loop
        if name in roles or (stands_alone and is_plain and not _is_state(parameter)):
            constants.append(Constant(parameter._replace(role=roles.get(name, "setting")), slots))
    return constants


def budgets_of(file: str, statements: list[Statement]) -> Iterator[Constant]:
    """Return the budgets that a helper writes out, as `Par.Max_FES = 200000`."""
    for function in {statement.function for statement in statements}:
        body = [statement for statement in statements if statement.function == function]
        header = syntax.header_of(body[0])
        for constant in constants_of(file, body, header[1] if header else (), stands_alone=False):
            is_argument = header and constant.parameter.name in header[1]
            if constant.parameter.role == "budget" and not is_argument:
                yield constant


def _fixed(assigned: dict[str, list[Assignment]], arguments: Collection[str]) -> set[str]:
    """The variables whose every value follows from numbers, arguments and other such variables."""
    fixed: set[str] = set()
    while True:
        known = fixed | {name.partition(".")[0] for name in fixed} | _ARITHMETIC | set(arguments)
        known |= {name for name in assigned if sure_role(name) == "dim" or name == "D"}
        more = {
            name
            for name, assignments in assigned.items()
            if name not in fixed and all(_is_constant(name, one, known) for one in assignments)
        }
        if not more:
            return fixed
        fixed |= more


def _is_constant(name: str, assignment: Assignment, known: set[str]) -> bool:
    if not assignment.is_whole:
        return False
    if len(assignment.names) > 1:  # as in [lb, ub, dim, fobj] = details(name)
        roles = {sure_role(other) for other in assignment.names}
        return roles >= {"lower", "upper"}
    if assignment.is_loop:
        is_listed = not assignment.value.startswith("1:")
        is_dim = sure_role(name) == "dim" or name == "D"
        if not (_LOOP_OF_EXPERIMENTS.fullmatch(name) or (is_dim and is_listed)):
            return False
    if _is_function(assignment.value):
        return not assignment.statement.in_loop or sure_role(name) == "objective"
    read = set(re.findall(r"(?<![\w.])[A-Za-z]\w*", syntax.without_strings(assignment.value)))
    return read <= known and name not in read


def _is_function(value: str) -> bool:
    return bool(re.match(r"@|(inline|str2func)\b", value))


def _parameter(name: str, assignments: list[Assignment]) -> Parameter:
    only = assignments[0] if len(assignments) == 1 else None
    if only and len(only.names) == 1:
        return Parameter(name, syntax.literal_of(only.value))
    return Parameter(name, NoDefault.OPTIONAL)


def _could_have_role(
    parameter: Parameter, assignments: list[Assignment], stands_alone: bool
) -> bool:
    role, first = sure_role(parameter.word), assignments[0]
    if role == "objective":
        return _is_function(first.value) or len(first.names) > 1
    if _is_function(first.value) or (first.statement.in_loop and not role):
        return False
    if role == "budget":
        numbers = [syntax.literal_of(one.value) for one in assignments]
        return all(isinstance(n, NoDefault) or n >= _SMALLEST_BUDGET for n in numbers)
    if role == "population":
        return len(assignments) == 1 and not re.match(r"zeros|ones|repmat|\[", first.value)
    if role == "iterations" and re.match(r"zeros|ones|\[", first.value):
        return False
    return (
        bool(role)
        or (stands_alone and parameter.default is not NoDefault.OPTIONAL)
        or first.is_loop
        or len(first.names) > 1
    )


def _counts_experiments(name: str, assignments: list[Assignment]) -> bool:
    return all(one.is_loop for one in assignments) and bool(_LOOP_OF_EXPERIMENTS.fullmatch(name))


def _is_in_search(statement: Statement, body: list[Statement], arguments: Collection[str]) -> bool:
    """Whether a loop of the search itself holds a statement, which then repeats no experiment."""
    latest = {len(one.blocks): one for one in body if one.start < statement.start}
    for depth, block in enumerate(statement.blocks):
        if block in ("while", "do"):
            return True
        for loop in syntax.assignments_of([latest[depth]] if depth in latest else []):
            words = syntax.words_of(loop.value)
            is_timed = {"iterations", "budget", "population"} & {*map(sure_role, words)}
            is_own = is_timed or (words & {*arguments} and loop.value.startswith("1:"))
            if loop.is_loop and is_own and not _counts_experiments(loop.names[0], [loop]):
                return True
    return False


def _follows_from_others(
    name: str,
    role: str,
    assignments: list[Assignment],
    roles: dict[str, str],
    arguments: Collection[str],
) -> bool:
    """Whether the code works the value out from what it is told, so that it needs no other."""
    read = set().union(*(syntax.words_of(one.value) for one in assignments))
    sources = {roles.get(word) or (sure_role(word) if word in arguments else None) for word in read}
    if role in ("iterations", "budget"):
        return bool(sources & {"iterations", "budget"})
    if role == "dim" and len(assignments[0].names) == 1:
        return bool(read & {*arguments}) or bool(sources & {"dim"})
    if role == "runs":
        return bool(read & {*arguments}) or "runs" in sources
    return role == "population" and bool(read & {*arguments} and "dim" not in sources)


def _is_state(parameter: Parameter) -> bool:
    """A variable that is worked out from others is no setting."""
    return parameter.default is NoDefault.OPTIONAL or minor_role(parameter.word) == "unused"


def _slot(file: str, assignment: Assignment) -> Slot:
    start = assignment.start
    return Slot(file, start, start + len(assignment.value), assignment.names, assignment.value)
