"""Reading a MATLAB file and its companions into a `CallSpec`."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from optcore.algorithms.adapters.code_records import MatlabCode, MatlabKind
from optcore.algorithms.adapters.inspection.matlab import constants, dialect, syntax
from optcore.algorithms.adapters.inspection.matlab.companions import PROBLEM_TABLE
from optcore.algorithms.adapters.inspection.matlab.constants import Constant
from optcore.algorithms.adapters.inspection.matlab.drivers import calls_of, values_shown
from optcore.algorithms.adapters.inspection.matlab.signatures import class_signatures, signature_of
from optcore.algorithms.adapters.inspection.matlab.syntax import Statement
from optcore.algorithms.adapters.inspection.roles import (
    is_objective_name,
    read_roles,
    with_values_shown,
)
from optcore.algorithms.adapters.inspection.texts import BENCHMARK, RANDOM, digest_of, refuse_gaps
from optcore.algorithms.adapters.spec import (
    REVISION,
    CallSpec,
    CodeRefusedError,
    NoDefault,
    Parameter,
)
from optcore.algorithms.adapters.toolchains import octave_version
from optcore.wording import listed

_WRAPPED_SCRIPT = re.compile(r"\boptrial_script\s*\(\s*'([^']+)\.m'\s*\)")
_REPLACED = re.compile(r"\boptrial_replace\s*\(\s*'(\w+)'\s*\)")
_PLATEMO = re.compile(r"classdef\s+\w+\s*<\s*ALGORITHM\b")
_COUNTER = re.compile(r"(?i)(n|num)?_?(fes?|fev|f?evals?)(_?count(er)?)?")
_TOLD_BY_A_PROBLEM = {"objective", "lower", "upper", "dim"}


def inspect_matlab(entry: str, files: Mapping[str, bytes], origin: str) -> CallSpec:
    """Return how to call the function, script or class in `entry`, one of the files."""
    version = octave_version()
    given = {name: syntax.text_of(name, files[name]) for name in files if name.endswith(".m")}
    stem = PurePosixPath(entry).stem
    drivers = _drivers(entry, given)
    files = {name: content for name, content in files.items() if name not in drivers}
    given = {name: text for name, text in given.items() if name not in drivers}
    refuse_gaps(entry, re.sub("%.*", "", given[entry]))
    digest = digest_of({**files, **{name: text.encode() for name, text in given.items()}})
    texts = _with_scripts_wrapped(entry, {k: dialect.for_octave(v) for k, v in given.items()})
    statements = {name: syntax.statements_of(text) for name, text in texts.items()}
    if not statements[entry]:
        raise CodeRefusedError(f"{entry} holds no code", origin)
    code = "\n".join(map(syntax.code_of, texts.values()))
    first = statements[entry][0]
    header = syntax.header_of(first)
    body = [statement for statement in statements[entry] if statement.function == first.function]
    order = header[1] if header else []
    variables = _variables(statements)
    words = syntax.words_of(code) - variables
    stand_ins = sorted({*filter(BENCHMARK.fullmatch, words), *_REPLACED.findall(code)})
    implied = {"objective"} if stand_ins else set()
    if PROBLEM_TABLE in words:
        implied |= _TOLD_BY_A_PROBLEM

    found: list[Constant] = []
    kind: MatlabKind = "function" if header else "script"
    method: tuple[str, list[str]] = ("", [])
    if first.text.startswith("classdef") and _PLATEMO.search(code):
        kind, parameters = "platemo", _platemo_parameters(code)
        implied |= {*_TOLD_BY_A_PROBLEM, "budget"}
    elif first.text.startswith("classdef"):
        if not (signatures := class_signatures(stem, given)):
            raise CodeRefusedError(f"{entry} is a class, and no one method clearly runs it", origin)
        built, name, run = signatures
        kind, order, method = "class", built.order, (name, run.order)
        parameters = list({p.name: p for p in [*built.parameters, *run.parameters]}.values())
        parameters = with_values_shown(parameters, values_shown(stem, order, drivers))
    else:
        parameters = signature_of(given[entry]).parameters if header else []
        parameters = with_values_shown(parameters, values_shown(stem, order, drivers))
        found = _constants(entry, statements, body, parameters)
        places = {one.parameter.name: _place(entry, texts, one) for one in found}
        parameters += [
            one.parameter for one in found if one.parameter.name not in {p.name for p in parameters}
        ]
        parameters = [p._replace(place=places.get(p.name, "")) for p in parameters]
        if "objective" not in {*implied, *read_roles(parameters, {}).values()}:
            parameters += _functions_as_objective(entry, statements, words)

    remarks = [f"run by Octave {version}"]
    if others := sorted(files.keys() - {entry}):
        remarks[0] += f", with {listed(others, 7)}"
    told = sorted({*stand_ins, *(words & {PROBLEM_TABLE})})
    remarks += [f"{name} = the study's problem" for name in told]
    functions = {
        one[0] for in_file in statements.values() for one in map(syntax.header_of, in_file) if one
    }
    return CallSpec(
        stem,
        "matlab",
        MatlabCode(
            entry,
            kind,
            order,
            texts,
            {name: content for name, content in files.items() if name not in texts},
            slots=sorted({slot for one in found for slot in one.slots}),
            stand_ins=stand_ins,
            called=sorted(words & _called(code) - functions),
            words=frozenset(words),
            folders=_folders_named(code),
            counters=_counters(statements, stand_ins, parameters),
            method=method,
        ),
        tuple(parameters),
        revision=f"{REVISION}+octave-{version}+{digest}",
        origin=origin,
        implied=frozenset(implied),
        is_random=any(map(RANDOM.search, words)),
        programs={"octave": version},
        remarks=tuple(remarks),
    )


def _drivers(entry: str, texts: Mapping[str, str]) -> dict[str, str]:
    """The files that call the entry and that nothing calls, which are read and never run."""
    words = {file: syntax.words_of(syntax.code_of(text)) for file, text in texts.items()}
    return {
        file: text
        for file, text in texts.items()
        if file != entry and any(calls_of(PurePosixPath(entry).stem, text))
        if not any(PurePosixPath(file).stem in words[other] for other in texts if other != file)
    }


def _constants(
    entry: str,
    statements: Mapping[str, list[Statement]],
    body: list[Statement],
    taken: list[Parameter],
) -> list[Constant]:
    """The constants to replace: those that no argument stands for, and those that overwrite one."""
    roles = read_roles(taken, {})
    names = {parameter.name: parameter for parameter in taken}
    told = set(roles.values())
    arguments = {name.partition(".")[0] for name in names}
    found = []
    for one in constants.constants_of(entry, body, arguments, "objective" not in told):
        name, role = one.parameter.name, one.parameter.role
        if name in names:
            if names[name].suspect and roles.get(name) in ("dim", "budget", "iterations"):
                found.append(one)
        elif role == "iterations":
            if not told & {"iterations", "budget"}:
                found.append(one)
        elif role in ("dim", "budget", "runs", "setting") or role not in told:
            found.append(one)
    for file, in_file in statements.items():
        others = [statement for statement in in_file if file != entry or statement not in body]
        if others and syntax.header_of(others[0]):
            found += constants.budgets_of(file, others)
    merged: dict[str, Constant] = {}
    for one in found:
        merged.setdefault(one.parameter.name, Constant(one.parameter, [])).slots.extend(one.slots)
    return list(merged.values())


def _place(entry: str, texts: Mapping[str, str], constant: Constant) -> str:
    file, start = constant.slots[0][:2]
    line = texts[file].count("\n", 0, start) + 1
    return f"line {line}" if file == entry else f"line {line} of {file}"


def _functions_as_objective(
    entry: str, statements: Mapping[str, list[Statement]], words: set[str]
) -> list[Parameter]:
    """The functions that the code calls by name, of which one may be its objective."""
    own = {PurePosixPath(file).stem for file in statements if file != entry}
    own |= {one[0] for one in map(syntax.header_of, statements[entry][1:]) if one}
    called = _called("\n".join(s.text for in_file in statements.values() for s in in_file)) & words
    named = [w for w in sorted(called | own) if is_objective_name(w)]
    names = sorted({*own, *named})
    meant = named[0] if len(named) == 1 else None
    stateful = set()
    for in_file in statements.values():
        headers = {one.function: header[0] for one in in_file if (header := syntax.header_of(one))}
        stateful |= {headers.get(one.function) for one in in_file if one.text.startswith("global ")}
    return [
        Parameter(
            name, NoDefault.OPTIONAL, "objective" if name == meant else "function", name in stateful
        )
        for name in names
    ]


def _platemo_parameters(code: str) -> list[Parameter]:
    """A PlatEMO algorithm reads its settings as `[a, b] = Algorithm.ParameterSet(1, 2)`."""
    parameters = [Parameter("N", 100, "population")]
    if found := re.search(r"(\[[^\]]*\]|\w+)\s*=\s*(\w+\.ParameterSet)\(.*\)", code):
        values = next(calls_of(found[2], found[0]), [])
        pairs = zip(re.findall(r"\w+", found[1]), values, strict=False)
        parameters += [
            Parameter(name, syntax.literal_of(value), "setting") for name, value in pairs
        ]
    return parameters


def _with_scripts_wrapped(entry: str, texts: dict[str, str]) -> dict[str, str]:
    """Let a script that a wrapper runs by `optrial_script` keep the wrapper's variables."""
    own = {
        n for one in syntax.assignments_of(syntax.statements_of(texts[entry])) for n in one.names
    }
    for stem in _WRAPPED_SCRIPT.findall(syntax.code_of(texts[entry])):
        if (file := f"{stem}.m") in texts:
            body = [s for s in syntax.statements_of(texts[file]) if not s.function]
            edits = [(s.start, s.end, "1") for s in body if re.match(r"clear(vars)?\b", s.text)]
            for one in syntax.assignments_of(body):
                if one.is_whole and own & set(one.names):
                    kept = ", ".join(name if name in own else "[]" for name in one.names)
                    value = f"deal({kept})" if len(one.names) > 1 else kept
                    edits.append((one.start, one.start + len(one.value), value))
            texts[file] = syntax.edited(texts[file], edits)
    return texts


def _variables(statements: Mapping[str, list[Statement]]) -> set[str]:
    names: set[str] = set()
    for in_file in statements.values():
        names.update(
            n.partition(".")[0] for one in syntax.assignments_of(in_file) for n in one.names
        )
        names.update(word for one in map(syntax.header_of, in_file) if one for word in one[1])
    return names


def _called(code: str) -> set[str]:
    return set(re.findall(r"(?<![\w.])([A-Za-z]\w*)\s*\(", syntax.without_strings(code)))


def _counters(
    statements: Mapping[str, list[Statement]], stand_ins: list[str], parameters: list[Parameter]
) -> list[str]:
    """The global counts of evaluations that nothing raises, or only a function that is replaced."""
    replaced = {*stand_ins, *(p.name for p in parameters if p.role == "objective")}
    replaced.update(filter(is_objective_name, (PurePosixPath(file).stem for file in statements)))
    kept = [
        s
        for file in statements
        if PurePosixPath(file).stem not in replaced
        for s in statements[file]
    ]
    declared = {name for s in kept if s.text.startswith("global ") for name in s.text.split()[1:]}
    raised = {
        name
        for one in syntax.assignments_of(kept)
        for name in one.names
        if name in syntax.words_of(one.value)
    }
    return sorted(filter(_COUNTER.fullmatch, declared - raised))


def _folders_named(code: str) -> list[str]:
    """The folders in which the code may save its results, without making them."""
    paths = (re.match(r"(?:\./)?((?:[A-Za-z][\w-]*/)+)", text) for text in syntax.strings_of(code))
    return sorted({found[1] for found in paths if found})
