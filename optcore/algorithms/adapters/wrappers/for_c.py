"""The wrapper of a C or C++ file, which includes it."""

import re
import textwrap
from pathlib import Path

from optcore.algorithms.adapters.inspection.c_code import block_at, code_of, definition_of
from optcore.algorithms.adapters.inspection.files import FileId
from optcore.algorithms.adapters.inspection.roles import sure_role
from optcore.algorithms.adapters.inspection.texts import BENCHMARK, GAP

_DECLARATION = re.compile(r"^(?:static\s+)?(?:unsigned|int|long|double|size_t)\b([^;(){}]*);", re.M)
_LOOP_OF_RUNS = re.compile(r"(?i)\bfor\s*\([^;]*;[^;]*(?:run|trial|repe)[^;]*;[^{;]*\{")
_LONGEST_QUOTE = 30
_INTRODUCTION = """\
/* Runs {path} under optrial, which calls optrial_search once for each run.

   run->dim, run->budget   the number of variables, and of evaluations
   run->lower, run->upper  the box; if the code assumes another, every problem is scaled to that
   optrial_evaluate(x, n, fitness)  evaluates n points, and at the budget does not return
   optrial_setting("name", 20)      a setting, with its default

   The code's generators are seeded for it{benchmark}. */
#include "optrial.h"

#define main its_main
#include "{path}"
#undef main

void optrial_search(const optrial_run *run) {{
"""


def c_wrapper(file: FileId, path: str, stem: str) -> str:
    """Return a source that includes the file at `path`, and has a gap for making one run."""
    code = code_of(Path(file.path).read_bytes())
    called = re.search(rf"\b({BENCHMARK.pattern})\s*\(", code)
    benchmark = f", and {called[1]} evaluates the study's problem" if called else ""
    lines = [f"{name} = run->{role};" for name, role in _globals(code).items()]
    lines.append("// Make one run of one function here.")
    if main := definition_of("main", code):
        body = code[main.start : main.end]
        if loops := list(_LOOP_OF_RUNS.finditer(body)):
            run = block_at(body, loops[-1].end() - 1)
            quoted = textwrap.dedent(body[run.start : run.end].expandtabs(4)).splitlines()
            quoted = [line.rstrip("\\ ") for line in quoted if line.strip()]
            lines.append("// Its main does this for each run:")
            lines += [f"//     {line}" for line in quoted[:_LONGEST_QUOTE]]
            lines += ["//     ..."] if quoted[_LONGEST_QUOTE:] else []
        arguments = "" if re.search(r"\bmain\s*\(\s*(void\s*)?\)", code) else "0, 0"
        lines += [
            "// Only if its main begins with a run, at the study's dimension and budget, will",
            f"// its_main({arguments}); do.",
        ]
    body = "".join(f"    {line}\n" for line in (*lines, f"{GAP};"))
    return f"{_INTRODUCTION.format(path=path, benchmark=benchmark)}{body}}}\n"


def _globals(code: str) -> dict[str, str]:
    """The global variables for the dimension and the budget, each with its role."""
    outside, position = "", 0
    while (brace := code.find("{", position)) >= 0:
        outside, position = f"{outside}{code[position:brace]};\n", block_at(code, brace).end + 1
    declared = _DECLARATION.findall(outside + code[position:])
    names = [
        name for listed in declared for name in re.findall(r"(?:^|,)\s*(\w+)\s*(?=[=,]|$)", listed)
    ]
    found = {}
    for name in names:
        role = "dim" if name == "D" else sure_role(name) or sure_role(re.sub("(?i)^g_?", "", name))
        if role == "dim" or (role == "budget" and re.search("(?i)max|budget|total", name)):
            found[name] = role
    return found
