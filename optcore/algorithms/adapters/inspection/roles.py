"""What each argument of someone's algorithm is for, worked out from its name."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from optcore.algorithms.adapters.spec import NoDefault, Parameter
from optcore.errors import ConfigError, unknown

_COUNT = "(?:n|nb|no|num|number|max|maximum|total)(?:of)?"
_SUFFIX = "(?:n|no|num|number|count|size|max|total|limit)"
_MEMBERS = (
    "(?:(?:search)?agents?|particles?|pop|population|swarm|colony|individuals?|sol|solutions"
    "|wolf|wolves|firefly|fireflies|(?:whale|hawk|bee|ant|bat|bird|nest|moth|salp|learner)s?"
    "|members|pack|flock|chromosomes|(?:food)?sources|foods?)"
)
_FUNCTION = "(?:fn|fun|func|funct|functions?|fcn|fx)"
_GOAL = "(?:obj|objective|cost|fit|fitness|loss|target|eval|evaluation|test|bench|benchmark|energy)"
_STEPS = "(?:its?|itr|ite|iters?|iterations?|gens?|generations?|epochs?|cycles?)"
_CALLS = f"(?:n?fes?|n?fev|(?:f|{_FUNCTION})?(?:evals?|evaluations|calls))"
_OF = "(?:x|var|vr|pos|param|range|search|b|bounds?)"
_EDGE = "(?:b|bnd|bounds?|boundary|boundaries|limits?|values?|vals?|x|s|range|pos|var)"

# Matched against the whole name, in lower case and without underscores.
_SURE = {
    "objective": f"{_GOAL}?{_FUNCTION}(?:handle|to(?:opt|min)imi[sz]e)?|{_GOAL}f|f{_GOAL}|fhd"
    f"|{_GOAL}{_FUNCTION}name|fhandle|objective|cost|fitness|loss|obj|evaluate|evaluator",
    "lower": f"{_OF}?(?:lb|lo|low|lower|min){_EDGE}?|lbounds?|xl|down",
    "upper": f"{_OF}?(?:ub|hi|high|up|upper|max){_EDGE}?|ubounds?|xu",
    "bounds": f"{_OF}?(?:bounds?|bnds|boundary|boundaries|limits|domain|ranges?|space)|lu|box",
    "dim": f"(?:{_COUNT}|problem)?(?:dims?|dimensions?|dimensionality){_SUFFIX}?|problemsize|nd"
    "|(?:n|no|num|number)(?:of)?(?:vars?|variables|params|parameters|features|genes)"
    "|(?:vars?|variables?)(?:no|num|number|count)|vector(?:size|length|len)",
    "population": f"(?:n|nb|no|num|number|size)(?:of)?{_MEMBERS}|{_MEMBERS}(?:n|no|num|number|count"
    "|size)|pop|population|searchagents|agents|np|ps|nop|hms",
    "iterations": f"(?:{_COUNT})*{_STEPS}{_SUFFIX}?|(?:{_COUNT})(?:steps|loops?|rounds)"
    "|[tgik]max|max[tgi]|mcn|miter",
    "budget": f"(?:{_COUNT})*{_CALLS}{_SUFFIX}?|(?:{_COUNT}|{_CALLS}|evaluation)?budget|maxfun",
    "seed": "(?:random|rand|rng)?seed|randomstate",
    "rng": "rng|rg",
    "start": "x0|xinit|xstart|xmean|mean|start(?:ing)?(?:point|pos|position)"
    "|init(?:ial)?(?:x|guess|point|solution|mean)",
    "members": "positions|(?:init|initial|first|start)(?:pop|population|positions|swarm)"
    "|(?:pop|population)(?:0|init|pos)",
    "constraints": f"nonlcons?|nonlincon|(?:f|nonlinear)?(?:cons?|constr|constraints?|ineq"
    f"|inequalities|ieqcons|ineqcons|constraintu?ineq|constraintueq)(?:{_FUNCTION}s?)?",
    "equalities": f"f?(?:eqcons|equalities|equalityconstraints|constrainteq)(?:{_FUNCTION}s?)?",
    "runs": f"(?:{_COUNT}|independent)*(?:runs|repeats|repetitions|experiments){_SUFFIX}?"
    f"|(?:{_COUNT})run|run(?:{_SUFFIX}|times?)",
}
# Names that could be something else. They count, in this order, for a role that is still open.
_LIKELY = (
    ("objective", "f|of|F|problem|prob"),
    ("dim", "D|d|Nd"),
    ("population", "N|n|lam|lambda_?|(?i:hiker)"),
    ("objective", r"(?i:\w*(obj|cost|fitness)\w*(func|fcn|fn)\w*)"),
    ("lower", r"(?i:\w*lower\w*)"),
    ("upper", r"(?i:\w*upper\w*)"),
    ("bounds", r"(?i:\w*bounds\w*)"),
    ("dim", r"(?i:\w*dimension\w*|\w+_dims?)"),
    ("dim", "n|N"),
    ("iterations", "T|M|G|(?i:max_?time|steps)"),
    (
        "iterations",
        r"(?i:(?!\w*(stall|stag|print|disp|sub|inner|local))\w*(iterat|generations)\w*)",
    ),
    ("members", "X|P"),
    ("population", r"P|(?i:\w*(quantity|pop_?size|population_?size)\w*)"),
    (
        "population",
        r"(?i:(n_|num(ber)?_?|no_)(of_?)?(?!restarts|trials|jobs|workers|bits|samples)[a-z]+s"
        r"|(?!func|f_)[a-z]+s_?(no|num|number))",
    ),
)
_LIKELY_BOUNDS = (("c", "d"), ("a", "b"), ("l", "u"), ("L", "U"))
# Two names that differ only in such words are likely to be the bounds too, as Popmin and Popmax.
_OPPOSITES = (("min", "max"), ("lower", "upper"), ("low", "high"), ("lb", "ub"), ("left", "right"))
# These count only where there is no default.
_OTHERS = {
    "step": "(?:init(?:ial)?)?(?:sigma0?|stepsize|std)(?:init)?",
    "false": r"(?:is)?(?:show|disp|verbos|plot|print|draw|save|visual)\w*"
    "|(?:is)?maximi[sz](?:e|ation)",
    "true": "(?:is)?minimi[sz](?:e|ation)",
    "unused": "(?:bench(?:mark)?|test)?(?:i?f|fun|func|function|prob|problem)"
    "(?:nums?|numbers?|no|id|idx|index|name)"
    "|funcs|run(?:id|index)?",
    "optimum": "f?i?(?:star|opt|optimum|optima|bias)(?:val|value|values)?",
}
_OBJECTIVES = (
    "(?i)sphere|rastrigin|ackley|rosenbrock|griewank|schwefel|styblinski|michalewicz|himmelblau"
    "|(objective|cost|fitness)_?func|benchmarks?$"
)
_OPTIONS = r"\w*(?:params?|parameters|opts?|options|config|cfg|settings|args)"
_COUNTS = ("dim", "population", "iterations", "budget", "runs")
# In annealing, T is no count of iterations.
_COOLING, _TEMPERATURE = r"(?i)cool|^(t_?(min|f|end|final)|min_?t)$", "(?i)t|t_?max|max_?t"
_SEEDING = {"seed", "rng"}
_SHARED = ("objective", "lower", "upper", "dim")  # Two arguments may well both mean one of these.

ROLES = (*_SURE, *_OTHERS, "setting")
CONSTANT_ROLES = {"unused": 1, "runs": 1, "optimum": 0}
"""The roles that are always given the same number."""
BOX_ROLES = frozenset({"lower", "upper", "bounds"})
RUNNING = ("optimize", "optimise", "minimize", "minimise", "run", "solve", "execute")
"""Names of the method that runs a class's search."""
RUNNING_OR_HELPING = ("search", "fit", "opt", "train", "start", "main", "evolve")
"""Names that show as much only for a method that no other calls."""


@lru_cache(maxsize=4096)
def sure_role(word: str) -> str | None:
    """Return the role that a name has wherever it is used, if there is one."""
    return _matching(_SURE, word)


def is_objective_name(name: str) -> bool:
    """Say whether a function of this name, which code calls, is what it optimises."""
    if name == "feval":  # MATLAB's own, which calls any function
        return False
    return sure_role(name) == "objective" or bool(re.match(_OBJECTIVES, name))


def minor_role(word: str) -> str | None:
    """Return the role that a name has only where the code gives it no value of its own."""
    return _matching(_OTHERS, word)


def read_roles(
    parameters: Sequence[Parameter], mapped: Mapping[str, str], among: Collection[str] = ROLES
) -> dict[str, str]:
    """Return the role of each parameter that has one. `mapped` overrides what names suggest."""
    roles = {p.name: p.role for p in parameters if p.role} | _mapped(parameters, mapped)
    if any(re.search(_COOLING, parameter.word) for parameter in parameters):
        temperatures = (p for p in parameters if re.fullmatch(_TEMPERATURE, p.word))
        roles = {parameter.name: "setting" for parameter in temperatures} | roles

    def give(parameter: Parameter, role: str | None) -> None:
        taken = {*roles.values()}
        if not parameter.required and taken & _SEEDING:  # SciPy's functions refuse to get both.
            taken |= _SEEDING
        is_open = role not in taken or (role in _SHARED and parameter.required)
        if role and role in among and is_open and _could_be(parameter, role):
            roles.setdefault(parameter.name, role)

    ordered = sorted(parameters, key=lambda p: (not p.required, p.default is None))
    for parameter in ordered:
        give(parameter, sure_role(parameter.word))
    required = {p.word: p for p in ordered if p.required and p.name not in roles}
    opposites = [
        (low, high)
        for low in required
        for high in required
        if any(
            a in low.lower() and low.lower().replace(a, b) == high.lower() for a, b in _OPPOSITES
        )
    ]
    for pair in (*_LIKELY_BOUNDS, *(opposites if len(opposites) == 1 else ())):
        if required.keys() >= set(pair) and not BOX_ROLES & {*roles.values()}:
            give(required[pair[0]], "lower")
            give(required[pair[1]], "upper")
    for role, pattern in _LIKELY:
        for parameter in ordered:
            # With a default, only a letter that stands for a whole number is likely enough.
            likely = parameter.required or (role in _COUNTS and len(parameter.word) == 1)
            is_open = role not in roles.values() and not (
                role == "bounds" and "lower" in roles.values()
            )
            if likely and is_open and re.fullmatch(pattern, parameter.word):
                give(parameter, role)
    for parameter in required.values():
        other = "unused" if parameter.default is NoDefault.UNUSED else None
        other = _matching(_OTHERS, parameter.word) or other
        if other and other in among and (other != "step" or "start" in roles.values()):
            roles.setdefault(parameter.name, other)
    return {p.name: roles[p.name] for p in parameters if roles.get(p.name, "setting") != "setting"}


def _matching(patterns: Mapping[str, str], word: str) -> str | None:
    plain = re.sub("[_·]", "", word.lower())
    return next((role for role, pattern in patterns.items() if re.fullmatch(pattern, plain)), None)


def _could_be(parameter: Parameter, role: str) -> bool:
    """A default such as `cost=0.5` or `iteration=0` shows that the name misleads."""
    default = parameter.default
    if default is None or isinstance(default, NoDefault):
        return True
    if isinstance(default, bool | str):
        return False
    if role in _COUNTS:
        return isinstance(default, int | float) and default >= 1 and not default % 1 > 0
    if role in ("constraints", "equalities"):
        return isinstance(default, tuple | list) and not default
    if role == "members":
        return not isinstance(default, int | float)
    return role != "objective" or callable(default)


def _mapped(parameters: Sequence[Parameter], mapped: Mapping[str, str]) -> dict[str, str]:
    roles: dict[str, str] = {}
    for name, role in mapped.items():
        meant = [p.name for p in parameters if name in (p.name, p.word)]
        if not meant:
            raise unknown("argument", name, [parameter.word for parameter in parameters])
        if role not in ROLES:
            raise ConfigError(f"{role!r} is no role for {name}; the roles are {', '.join(ROLES)}")
        roles |= dict.fromkeys(meant, role)
    return roles


def with_values_shown(
    parameters: Sequence[Parameter], shown: Mapping[str, tuple[Any, str]]
) -> list[Parameter]:
    """Give those without a default or a role the values of their author's call, from its file."""
    roles = read_roles(parameters, {})
    return [
        p._replace(default=shown[p.name][0], role="setting", shown_in=shown[p.name][1])
        if p.required and p.name in shown and p.name not in roles
        else p
        for p in parameters
    ]


def with_fields(parameter: Parameter, fields: Mapping[str, bool]) -> list[Parameter]:
    """Return a structure's fields, given as whether each is required; or else the parameter.

    An objective may have attributes too, as an IOH problem does, but none of them is a function.
    """
    roles = set(map(sure_role, fields)) - {None}
    options = re.fullmatch(_OPTIONS, parameter.word.lower()) and (roles or parameter.required)
    is_box = sure_role(parameter.word) == "bounds" and roles >= {"lower", "upper"}
    if not fields or not (options or is_box or "objective" in roles):
        return [parameter]
    defaults = {k: NoDefault.REQUIRED if v else NoDefault.OPTIONAL for k, v in fields.items()}
    if isinstance(parameter.default, Mapping):
        defaults |= parameter.default
    return [Parameter(f"{parameter.name}.{field}", value) for field, value in defaults.items()]
