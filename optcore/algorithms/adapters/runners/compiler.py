"""Compiling C and C++ code into a library, once on each machine."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from optcore.algorithms.adapters.code_records import CCode
from optcore.algorithms.adapters.runners.process import code_folder, write_files
from optcore.algorithms.adapters.spec import CallSpec, CodeError
from optcore.algorithms.adapters.toolchains import compiler_command
from optcore.private_folder import private_folder

INCLUDE_FOLDER = Path(__file__).with_name("c")
"""Where `optrial.h` is."""

_OPTIONS = ("-O2", "-fPIC", "-w", "-ffp-contract=off")
# The code's own globals, such as `y`, and the runtime's `srand` must win over the process's.
_LINKING = ("-Wl,-Bsymbolic", "-Wl,--no-undefined", "-ldl") if sys.platform == "linux" else ()
_ENGINES = re.compile(rb"<random>|bits/stdc\+\+")
_WINDOWS_HEADERS = (
    "windows.h",
    "Windows.h",
    "WINDOWS.H",
    "conio.h",
    "direct.h",
    "malloc.h",
    "stdafx.h",
)
_SIGNATURE = "void {}(double *x, double *f, int dim, int count, int number)"
_STANDARD_HEADERS = "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n"


def library_of(spec: CallSpec) -> Path:
    """Return the compiled code, from this user's cache in the temporary folder if it is there."""
    from filelock import FileLock

    code: CCode = spec.code
    ours = [path.read_bytes() for path in sorted(INCLUDE_FOLDER.iterdir()) if path.is_file()]
    identity = (
        spec.revision,
        code.entry,
        compiler_command(code.entry),
        _OPTIONS,
        os.uname().machine,
        ours,
    )
    cache = private_folder(Path(tempfile.gettempdir(), f"optrial-compiled-{os.getuid()}"))
    library = cache / f"{hashlib.sha256(repr(identity).encode()).hexdigest()[:24]}.so"
    if not library.exists():
        with FileLock(library.with_suffix(".lock")), tempfile.TemporaryDirectory(dir=cache) as top:
            if not library.exists():
                _build(code, code_folder(top, code.files)).replace(library)
    return library


def _build(code: CCode, folder: Path) -> Path:
    declarations = "".join(f"{_SIGNATURE.format(name)};\n" for name in code.stand_ins)
    stand_ins = '#include "optrial_runtime.h"\n' + "".join(
        f"__attribute__((weak)) {_SIGNATURE.format(name)}\n"
        "{ optrial_benchmark(x, f, dim, count); }\n"
        for name in code.stand_ins
    )
    # The code may have declared them with the linkage of either language.
    languages = (
        [".c"] if all(n.endswith(".c") for n in (code.entry, *code.units)) else [".c", ".cpp"]
    )
    supplied = dict.fromkeys(code.benchmark_files, _STANDARD_HEADERS + declarations)
    supplied |= {f"optrial_stand_ins{suffix}": stand_ins for suffix in languages}
    write_files(folder, code.files | {name: text.encode() for name, text in supplied.items()})
    write_files(folder.with_name("absent"), dict.fromkeys(_WINDOWS_HEADERS, b""))
    uses_engines = any(map(_ENGINES.search, code.files.values()))

    def compiled(file: str) -> str:
        options = [*_OPTIONS, "-I.", f"-I{INCLUDE_FOLDER}", "-idirafter", "../absent"]
        if not file.endswith(".c"):
            options.append("-fpermissive")
            if uses_engines and file in code.files:
                options += ["-include", "optrial_engines.h"]
        target = f"../{hashlib.sha256(file.encode()).hexdigest()[:8]}.o"
        source = os.path.join(".", file)
        _run([*compiler_command(file), *options, "-c", source, "-o", target], folder)
        return target

    objects = [compiled(code.entry), compiled(str(INCLUDE_FOLDER / "optrial_runtime.c"))]
    objects += [compiled(f"optrial_stand_ins{suffix}") for suffix in languages]
    units, failures = [], []
    for unit in code.units:
        try:
            units.append(compiled(unit))
        except CodeError as error:  # It may be another algorithm's, which is not needed.
            failures.append(error)
    if units:
        _run(["ar", "rcs", "../units.a", *units], folder)
        objects.append("../units.a")
    linker = compiler_command(f"library{languages[-1]}")
    try:
        _run([*linker, "-shared", *objects, *_LINKING, "-lm", "-o", "../library.so"], folder)
    except CodeError as error:
        raise (failures[0] if failures else error) from None
    return folder.with_name("library.so")


def _run(command: list[str], folder: Path) -> None:
    environment = os.environ | {"LC_ALL": "C"}
    answer = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    if answer.returncode:
        lines = answer.stderr.decode(errors="replace").splitlines()
        errors = [line for line in lines if re.search("error|undefined|multiple def", line)]
        first = " ".join((errors or lines or ["the compiler failed"])[0].split())
        raise CodeError(f"it does not compile: {first.removeprefix('./')}")
