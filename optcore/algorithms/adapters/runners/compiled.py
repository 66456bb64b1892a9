"""Running compiled C or C++ code in a forked process, so that a crash ends only its own run.

The child inherits the problem's compiled function, if it has one, and calls that for single points.
It asks the evaluator only about those that may be a new best, and has the others counted.
"""

import ctypes
import os
import signal
import traceback
import warnings
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from optcore.algorithms.adapters.runners import protocol
from optcore.algorithms.adapters.runners.call import Call
from optcore.algorithms.adapters.runners.compiler import library_of
from optcore.algorithms.adapters.runners.process import (
    Pipes,
    check_exit,
    open_pipes,
    output_of,
    run_folder,
)
from optcore.errors import ConfigError

_SIGNALS = ("SIGINT", "SIGTERM", "SIGSEGV", "SIGBUS", "SIGFPE", "SIGILL", "SIGABRT", "SIGPIPE")


def run_compiled(call: Call) -> None:
    """Run the code's `optrial_search`."""
    function, library = call.function, library_of(call.setup.spec)
    objective = function.objective
    direct = objective.c_function() if function.is_plain else None
    arguments = [objective.remaining, *((direct.address, *direct.tables) if direct else [0] * 4)]
    settings = {
        f"OPTRIAL_SETTING_{name}": _number(name, value) for name, value in call.keywords().items()
    }
    with run_folder(call.setup.spec.code.files) as folder, open_pipes() as pipes:
        # Python warns of other threads, but the child runs none of their code.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if not child:
            _in_child(library, folder, pipes, settings, arguments)
        function.observed.abort = lambda: os.kill(child, signal.SIGKILL)
        try:
            protocol.serve(call, *pipes.connect(), objective.evaluator.accounts.count)
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        finally:
            function.observed.abort = None
            status = os.waitpid(child, 0)[1]
        check_exit(os.waitstatus_to_exitcode(status))


def _number(name: str, value: object) -> str:
    if not isinstance(value, int | float):
        raise ConfigError(f"the setting {name!r} of compiled code must be a number, not {value!r}")
    return float(value).hex()


def _in_child(
    library: Path, folder: Path, pipes: Pipes, settings: dict[str, str], arguments: list[int]
) -> NoReturn:
    try:
        for name in _SIGNALS:
            signal.signal(getattr(signal, name), signal.SIG_DFL)
        os.chdir(folder)
        os.environ.update(pipes.variables | settings)
        output = os.open(output_of(folder), os.O_WRONLY | os.O_APPEND)
        for source, target in ((os.open(os.devnull, os.O_RDONLY), 0), (output, 1), (output, 2)):
            os.dup2(source, target)
        for descriptor in set(map(int, os.listdir("/dev/fd"))) - {0, 1, 2, *pipes.inherited}:
            with suppress(OSError):
                os.close(descriptor)
        ctypes.PyDLL(str(library)).optrial_enter(*map(ctypes.c_ssize_t, arguments))
    except BaseException:
        os.write(2, traceback.format_exc(limit=0).encode())
    finally:
        os._exit(1)
