"""Rewriting what Octave reads otherwise than MATLAB does, for a private copy of a file."""

import re
from typing import Any, NamedTuple

from optcore.algorithms.adapters.inspection.matlab import syntax

_SEEDING = r"\b(?:randn?\s*\(\s*['\"](?:state|seed|twister)['\"]\s*,|RandStream\.set\w+Stream\s*\()"
_REWRITTEN = (
    (re.compile(_SEEDING), "optrial_seed("),
    (re.compile(r"^[ \t]*randn?[ \t]+(?:state|seed|twister)[ \t]+\w+", re.M), "optrial_seed()"),
    (re.compile(r"\bRandStream\.\w+"), "RandStream"),
    # That would close the pipes to optrial.
    (re.compile(r"\bfclose\s*(?:\(\s*['\"]all['\"]\s*\)|all\b)"), "fflush(stdout)"),
    # MATLAB takes one value for `c{i, :}` only if that is one cell, and Octave not even then.
    (
        re.compile(r"(?<=[\w)],)\s*:\s*(?=\}\s*=(?!=))|(?<=\w\{)\s*:(?=\s*,[^{}\n]*\}\s*=[^=])"),
        "1",
    ),
)
_DECLARATION = re.compile(
    r"(?P<name>[\w.]+)\s*(?:\((?P<size>[^)]*)\))?\s*[\w.]*\s*"
    r"(?:\{(?P<checks>.*?)\})?\s*(?:=\s*(?P<default>.*))?",
    re.DOTALL,
)


class Declaration(NamedTuple):
    """A line of an `arguments` block."""

    name: str
    size: str
    checks: list[str]
    default: str | None


def declarations_of(statements: list[syntax.Statement]) -> dict[str, Any]:
    """Return the defaults that `arguments` blocks give, by argument or field."""
    found = filter(None, map(_declaration, statements))
    return {one.name: syntax.literal_of(one.default) for one in found if one.default is not None}


def for_octave(text: str) -> str:
    """Return a file's text as Octave must be given it, with every line under its old number."""
    edits = []
    for statement in syntax.statements_of(text):
        if re.fullmatch(r"arguments\s*(\(.*\))?", statement.text):
            edits.append((statement.start, statement.end, "if true"))
        elif declaration := _declaration(statement):
            edits.append((statement.start, statement.end, _in_effect(declaration)))
    if stray := re.match(r"\s*(;)\s*function\b", syntax.code_of(text)):
        edits.append((*stray.span(1), " "))
    text = syntax.edited(text, edits)
    for pattern, new in _REWRITTEN:
        spans = [(*found.span(), new) for found in pattern.finditer(syntax.code_of(text))]
        text = syntax.edited(text, spans)
    return text


def _declaration(statement: syntax.Statement) -> Declaration | None:
    found = _DECLARATION.fullmatch(statement.text)
    if statement.blocks[-1:] != ("arguments",) or statement.text == "end" or not found:
        return None
    checks = re.findall(r"\w+(?:\([^()]*\))?", found["checks"] or "")
    return Declaration(
        found["name"], re.sub(r"\s", "", found["size"] or ""), checks, found["default"]
    )


def _in_effect(declaration: Declaration) -> str:
    """The statements that do what a declaration says, which Octave would pass over."""
    name, size, checks, default = declaration
    owner, dot, field = name.partition(".")
    missing = f"~exist('{owner}', 'var') || " + (
        f"~isfield({owner}, '{field}')" if dot else f"isempty({name})"
    )
    lines = [f"if {missing}, {name} = {default}; end"] if default is not None else []
    shaped = {"1,:": f"{name} = {name}(:).';", ":,1": f"{name} = {name}(:);"}.get(size, "")
    calls = [
        f"if exist('{call.partition('(')[0]}'), {call}; end"
        for call in (check if "(" in check else f"{check}({name})" for check in checks)
    ]
    if shaped or calls:
        lines.append(f"if ~({missing}), {shaped} {'; '.join(calls)}; end".replace("; ;", ";"))
    return "; ".join(lines)
