"""The wrapper of a Python function or class."""

import inspect
import keyword
import re
from collections.abc import Mapping

from optcore.algorithms.adapters.inspection.files import FileId
from optcore.algorithms.adapters.inspection.python_code import inspect_python
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.inspection.texts import GAP
from optcore.algorithms.adapters.python_files import load_code
from optcore.algorithms.adapters.spec import BY_METHOD, BY_NAME, CallSpec, CodeRefusedError
from optcore.algorithms.adapters.wrappers.arguments import arguments_needed, legend, values_for
from optcore.errors import ConfigError
from optcore.wording import with_type

_SPELT = {
    "bounds": "np.column_stack([lower, upper])",
    "start": "np.random.uniform(lower, upper)",
    "members": "np.random.uniform(lower, upper, (population, dim))",
    "step": "0.3 * np.mean(upper - lower)",
    "rng": "np.random.default_rng(seed)",
    "false": "False",
    "true": "True",
}
_STRUCTURE = '''\
class Fields(dict):
    """A structure, whose fields can be read as keys or as attributes."""

    __getattr__ = dict.__getitem__


'''
_ASKING = f"""\
    while True:  # The run ends inside `objective`.
        points = optimiser.ask()
        optimiser.tell({GAP})  # such as: points, objective(points)
"""


def python_wrapper(file: FileId, path: str, stem: str) -> str:
    """Return a module with one function, which calls the code at `path` from its own folder."""
    try:
        spec = inspect_python(load_code(file.whole))
    except CodeRefusedError as error:
        raise ConfigError(f"{error.cause}; put its search into a function first") from None
    except ConfigError:
        raise
    except (Exception, SystemExit) as error:
        raise ConfigError(f"{file.path} cannot be imported: {with_type(error)}") from None
    taken = [parameter for parameter in spec.parameters if not parameter.place]
    values = values_for(taken, read_roles(taken, {}), _SPELT)
    body = _body(spec, values)
    arguments = arguments_needed({**values, "": GAP if GAP in body else ""})
    name = re.sub(r"\W|^(?=\d)", "_", stem)
    if name in (spec.name, "np", "optcore") or keyword.iskeyword(name):
        name = f"run_{name}"
    imports = "import inspect\n\n" if "inspect.getmodule(" in body else ""
    structure = _STRUCTURE if "Fields(" in body else ""
    return (
        f'"""Runs {spec.name} under optrial."""\n\n'
        f"{imports}import numpy as np\n\nimport optcore\n\n"
        f"{spec.name} = optcore.load_code({f'{path}:{spec.name}'!r}, beside=__file__)\n\n\n"
        f"{structure}{legend(arguments, '#')}def {name}({', '.join(arguments)}):\n{body}"
    )


def _body(spec: CallSpec, values: Mapping[str, str]) -> str:
    target, methods, (first, second), _ = spec.code
    if not inspect.isclass(target):
        call = _call(spec.name, first, values)
        is_lazy = inspect.isgeneratorfunction(target)
        body = f"    steps = {call}\n    list(steps)\n" if is_lazy else f"    {call}\n"
    else:
        body = f"    optimiser = {_call(spec.name, first, values)}\n"
        if spec.form == "ask_tell":
            return body + _ASKING
        if len(methods) == 1:
            method = f"optimiser.{methods[0]}".removesuffix(".__call__")
            body += f"    {_call(method, second, values)}\n"
        else:
            choices = f": one of {', '.join(methods)}" if methods else ""
            body += f"    optimiser.{GAP}()  # the method that searches{choices}\n"
    own = {p.name: p.role for p in spec.parameters if p.place == BY_NAME}
    methods = tuple(p.name for p in spec.parameters if p.place == BY_METHOD)
    known = [name for name in own if own[name] == "objective"]
    if "objective" in values.values() or (GAP in values.values() and not known):
        return body
    if methods and not own:
        return (
            "    # It takes no objective, so replace the method that computes it.\n"
            f"    {spec.name}.{GAP} = staticmethod(objective)  # such as {' or '.join(methods[:4])}"
            f"\n{body}"
        )
    replaced = known[0] if known else GAP
    example = f"  # such as {' or '.join(list(own)[:4])}" if own and not known else ""
    return (
        "    # It takes no objective, so replace the function that it calls by name.\n"
        f"    inspect.getmodule({spec.name}).{replaced} = objective{example}\n{body}"
    )


def _call(function: str, taken: list[inspect.Parameter], values: Mapping[str, str]) -> str:
    lines = []
    for parameter in taken:
        name = parameter.name
        fields = {k.partition(".")[2]: v for k, v in values.items() if k.startswith(f"{name}.")}
        if fields:
            listed = "".join(f"            {key}={value},\n" for key, value in fields.items())
            value = f"Fields(\n{listed}        )"
        elif name in values:
            value = values[name]
        else:
            continue
        by_place = parameter.kind is parameter.POSITIONAL_ONLY
        lines.append(f"        {value},  # {name}\n" if by_place else f"        {name}={value},\n")
    return f"{function}(\n{''.join(lines)}    )" if lines else f"{function}()"
