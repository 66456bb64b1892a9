"""Running a program that speaks the binary protocol."""

import json

from optcore.algorithms.adapters.code_records import ProgramCode
from optcore.algorithms.adapters.runners.call import Call
from optcore.algorithms.adapters.runners.process import run_command, run_folder


def run_program(call: Call) -> None:
    """Start a private copy of it, with each setting as an argument `name=value`."""
    code: ProgramCode = call.setup.spec.code
    settings = [
        f"{name}={value if isinstance(value, str) else json.dumps(value)}"
        for name, value in call.keywords().items()
    ]
    with run_folder(code.files) as folder:
        for name in code.files:
            (folder / name).chmod(0o700)
        run_command(call, [*code.interpreter, str(folder / code.entry), *settings], folder)
