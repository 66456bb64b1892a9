"""Running MATLAB code. Each run has a private copy of the files and an Octave of its own."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from optcore.algorithms.adapters.code_records import MatlabCode
from optcore.algorithms.adapters.inspection.matlab import syntax
from optcore.algorithms.adapters.runners.call import Call, gathered
from optcore.algorithms.adapters.runners.handed import HandedObjective
from optcore.algorithms.adapters.runners.process import run_command, run_folder, write_files
from optcore.algorithms.adapters.spec import NoDefault
from optcore.algorithms.adapters.toolchains import octave_command
from optcore.errors import ConfigError

_HELPERS = Path(__file__).with_name("matlab")
# Nobody watches a run, and what it saves is discarded, so these do nothing.
_DISPLAY = """
    addpoints animatedline annotation area axes axis bar beep box boxplot cla clc clf close colorbar
    colormap comet contour contourf diary display drawnow errorbar exportgraphics ezplot figure fill
    findobj fplot gca gcf gcp get getframe grid histogram hold imagesc legend line loglog mesh
    meshc mex movegui msgbox nexttile parpool patch pause pie plot plot3 plotyy print quiver
    refreshdata saveas savefig scatter scatter3 semilogx semilogy set sgtitle shading shg stairs
    stem subplot subtitle surf surfc table text tiledlayout title view waitbar writecell
    writematrix writetable xlabel xlim xline xlswrite xticks ylabel ylim yline yticks yyaxis zlabel
    zlim
"""
_CALLED_BY_HIST = {
    "gca",
    "bar",
}  # It also counts for an algorithm, so only its drawing is left out.
_NOTHING = "function varargout = {}(varargin)\n  varargout = cell(1, nargout);\nend\n"
_NO_KEYBOARD = "function varargout = {0}(varargin)\n  error('{0}: a run has no keyboard');\nend\n"
_STUBS = dict.fromkeys(_DISPLAY.split(), _NOTHING) | dict.fromkeys(
    ("input", "keyboard"), _NO_KEYBOARD
)
_STAND_IN = """\
function [f, g, h] = {}(x, varargin)
  if nargout < 2
    f = optrial_objective(x);
  else
    [f, g, h] = optrial_analysis(x, 2, nargout > 2);
  end
end
"""
_COUNTING = """\
function varargout = optrial_counted(x, varargin)
  global {names}
  [varargout{{1:max(nargout, 1)}}] = optrial_objective(x);
  {raising}
end
"""
_HANDLES = {
    "both": "@optrial_constraints",
    "equalities": "@(x, varargin) nthargout(2, @optrial_constraints, x)",
}


def run_matlab(call: Call) -> None:
    """Run a function, a script or a class."""
    code: MatlabCode = call.setup.spec.code
    keywords, convention = call.keywords(), call.function.convention
    # Octave calls a file by its name, which must be one that it can spell.
    stem = PurePosixPath(code.entry).stem
    name = stem if re.fullmatch(r"[A-Za-z]\w*", stem, re.ASCII) else "optrial_algorithm"
    by_name = [
        p.name
        for p in call.setup.spec.parameters
        if p.role in ("function", "objective") and not p.place
    ]
    stand_ins = [*code.stand_ins, *(word for word in by_name if word in keywords)]

    texts = _private_copy(code, keywords, stand_ins)
    texts[f"{name}.m"] = texts.pop(code.entry)
    words = code.words | _CALLED_BY_HIST if "hist" in code.words else code.words
    supplied = {f"{word}.m": _STUBS[word].format(word) for word in words & _STUBS.keys()}
    supplied |= {f"{word}.m": _STAND_IN.format(word) for word in stand_ins}
    run = {
        "name": name,
        "kind": code.kind,
        "method": code.method[0],
        "columns": convention.columns,
        "transposed": convention.constraint_form == "transposed",
        "called": " ".join(code.called),
        "tolerance": call.function.objective.evaluator.problem.equality_tolerance,
        "outer": ":".join(sorted({str(PurePosixPath(f).parent) for f in texts if f[:3] == "../"})),
    }
    folders = [
        _HELPERS,
        _HELPERS / "toolbox",
        *([_HELPERS / "platemo"] if code.kind == "platemo" else []),
    ]
    supplied["optrial_main.m"] = (
        f"warning('off', 'all'); addpath({', '.join(_literal(str(one)) for one in folders)});\n"
        f"optrial_run({_literal(run)}, {{{_arguments(call, keywords, code.order)}}}, "
        f"{{{_arguments(call, keywords, code.method[1]) if code.kind == 'class' else ''}}});\n"
    )
    if code.counters:
        texts, supplied = _with_counting(texts, code.counters), _with_counting(supplied, [])
    with run_folder(code.data | {file: text.encode() for file, text in texts.items()}) as folder:
        write_files(
            folder.with_name("optrial-supplied"), {k: v.encode() for k, v in supplied.items()}
        )
        for inner in code.folders:
            if not (folder / inner).exists():
                (folder / inner).mkdir(parents=True)
        run_command(call, [*octave_command(), "../optrial-supplied/optrial_main.m"], folder)


def _with_counting(texts: Mapping[str, str], counters: list[str]) -> dict[str, str]:
    """The files with an objective that also raises these global variables."""
    texts = {
        file: re.sub(r"\boptrial_objective\b", "optrial_counted", text)
        for file, text in texts.items()
    }
    if counters:
        raising = " ".join(f"{name} = sum({name}) + numel(varargout{{1}});" for name in counters)
        texts["optrial_counted.m"] = _COUNTING.format(names=" ".join(counters), raising=raising)
    return texts


def _private_copy(
    code: MatlabCode, keywords: Mapping[str, Any], stand_ins: list[str]
) -> dict[str, str]:
    """The files with the run's values for their constants, and without the replaced functions."""
    texts: dict[str, str] = {}
    for file, text in code.texts.items():
        if file != code.entry and PurePosixPath(file).stem in stand_ins:
            continue
        edits = []
        for slot in code.slots:
            if slot.file == file and keywords.keys() & set(slot.names):
                values = ", ".join(_literal(keywords.get(name)) for name in slot.names)
                edits.append(
                    (slot.start, slot.end, f"deal({values})" if len(slot.names) > 1 else values)
                )
        text = syntax.edited(text, edits)
        for word in stand_ins:
            text = re.sub(
                rf"(?m)^(\s*function\b[^(\n]*\b){word}\b(?!\s*=)", rf"\1replaced_{word}", text
            )
        texts |= _without_local_functions(file, text)
    return texts


def _without_local_functions(file: str, text: str) -> dict[str, str]:
    """The script and a file for each of its functions, which Octave would define too late."""
    if not re.search(r"(?m)^\s*function\b", text) or re.match(
        r"\s*(function|classdef)\b", syntax.code_of(text)
    ):
        return {file: text}
    heads = [(one.start, syntax.header_of(one)) for one in syntax.statements_of(text)]
    names = {start: header[0] for start, header in heads if header}
    texts = {file: text[: min(names, default=len(text))]}
    for start, end in zip(names, [*list(names)[1:], len(text)], strict=False):
        own = PurePosixPath(file).with_name(f"{names[start]}.m")
        texts.setdefault(str(own), "\n" * text.count("\n", 0, start) + text[start:end])
    return texts


def _arguments(call: Call, keywords: Mapping[str, Any], order: list[str]) -> str:
    """The arguments as text, with defaults for those that stand before the last that is given."""
    code, parameters = call.setup.spec.code, call.setup.spec.parameters
    if code.kind == "platemo":
        return ", ".join(_literal(keywords.get(p.name)) for p in parameters)
    defaults = {p.name: p.default for p in parameters if not isinstance(p.default, NoDefault)}
    arguments = gathered(keywords, [p for p in parameters if p.name.partition(".")[0] in order])
    last = max(map(order.index, arguments), default=-1)
    return ", ".join(
        _literal(arguments.get(name, defaults.get(name))) for name in order[: last + 1]
    )


def _literal(value: Any) -> str:
    """A value in MATLAB's syntax. A flat list is a row."""
    if isinstance(value, HandedObjective):
        return "@optrial_objective"
    if callable(value):
        return _HANDLES.get(value.__name__, "@() []")
    if isinstance(value, Mapping):
        fields = (f"{_literal(str(name))}, {{{_literal(item)}}}" for name, item in value.items())
        return f"struct({', '.join(fields)})"
    if isinstance(value, str):
        return "'" + " ".join(value.replace("'", "''").splitlines()) + "'"
    if value is None or isinstance(value, bool):
        return {None: "[]", True: "true", False: "false"}[value]
    try:
        rows = np.array(value, float, ndmin=2).tolist()
    except (TypeError, ValueError):
        raise ConfigError(f"{value!r:.60} cannot be passed to a MATLAB function") from None
    return "[" + "; ".join(", ".join(map(repr, row)) for row in rows) + "]"
