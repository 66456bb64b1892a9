"""The wrapper of a MATLAB function, script or class."""

import re
from pathlib import PurePosixPath

from optcore.algorithms.adapters.forms import files_of
from optcore.algorithms.adapters.inspection.files import FileId
from optcore.algorithms.adapters.inspection.matlab.reader import inspect_matlab
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.inspection.texts import GAP
from optcore.algorithms.adapters.spec import CallSpec, CodeRefusedError, NoDefault
from optcore.algorithms.adapters.wrappers.arguments import arguments_needed, legend, values_for
from optcore.errors import ConfigError

_SPELT = {
    "bounds": "[lower; upper]",
    "start": "lower + rand(1, dim) .* (upper - lower)",
    "members": "lower + rand(population, dim) .* (upper - lower)",
    "step": "0.3 * mean(upper - lower)",
    "constraints": "@optrial_constraints",
    "false": "false",
    "true": "true",
}


def matlab_wrapper(file: FileId, path: str, stem: str) -> str:
    """Return a function that calls the code in the file `path` beside it."""
    if "/" in path:
        raise ConfigError(f"a MATLAB wrapper must be in the folder of {file.path}")
    called = PurePosixPath(path).stem
    for name in (stem, called):
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise ConfigError(f"MATLAB cannot call {name}.m; use letters, digits and _ in its name")
    try:
        spec = inspect_matlab(path, files_of(file), file.path)
    except CodeRefusedError:
        spec = None
    if spec is None or spec.code.kind in ("class", "platemo"):
        values = {"": GAP}
        body = f"  optimiser = {called}({GAP});\n  optimiser.{GAP}();  % the method that searches\n"
    else:
        values, body = (
            _script(spec, path) if spec.code.kind == "script" else _function(spec, called)
        )
    arguments = arguments_needed(values)
    return (
        f"function {stem}({', '.join(arguments)})\n  % Runs {path} under optrial.\n"
        f"{legend(arguments, '  %')}\n{body}end\n"
    )


def _function(spec: CallSpec, name: str) -> tuple[dict[str, str], str]:
    order = spec.code.order
    taken = [p for p in spec.parameters if p.name.partition(".")[0] in order]
    values = values_for(taken, read_roles(spec.parameters, {}), _SPELT)
    last = max((order.index(key.partition(".")[0]) for key in values), default=-1)
    lines, passed = [], []
    for argument in order[: last + 1]:
        fields = {key: value for key, value in values.items() if key.startswith(f"{argument}.")}
        lines += [f"  {key} = {value};\n" for key, value in fields.items()]
        default = next((p.default for p in taken if p.name == argument), NoDefault.OPTIONAL)
        spare = "[]" if isinstance(default, NoDefault) else str(default).lower()
        passed.append(argument if fields else values.get(argument, spare))
    if "objective" not in {*values.values(), *spec.implied} and GAP not in values.values():
        lines += [
            "  % It takes no objective, so name the function that this is to replace.\n",
            f"  optrial_replace('{GAP}');\n",
        ]
    listed = "".join(
        f"    {value}{',' if place < last else ''} ... {order[place]}\n"
        for place, value in enumerate(passed)
    )
    return values, f"{''.join(lines)}  {name}( ...\n{listed}  );\n"


def _script(spec: CallSpec, path: str) -> tuple[dict[str, str], str]:
    roles = read_roles(spec.parameters, {})
    values = values_for([p for p in spec.parameters if p.place], roles, _SPELT)
    lines = ["  % The script keeps these variables, whatever it assigns to them.\n"]
    lines += [f"  {name} = {value};\n" for name, value in values.items()]
    told = {*spec.implied, *values.values()}
    for name in (name for name in roles if roles[name] == "objective" and name not in values):
        lines.append(f"  optrial_replace('{name}');  % It calls this for its objective.\n")
        told.add("objective")
    missing = [role for role in ("objective", "lower", "upper", "dim") if role not in told]
    if not told & {"iterations", "budget"}:
        missing.append("iterations")
    lines += [f"  {GAP} = {role};\n" for role in missing]
    if "objective" in missing:
        lines.append(
            "  % If it calls its objective by name, write optrial_replace('NAME') instead.\n"
        )
    values |= {role: role for role in missing}
    return values, f"{''.join(lines)}  optrial_script('{path}');\n"
