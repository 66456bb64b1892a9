"""The wrapper of an R function, which speaks the binary protocol for it."""

import json
import re
from pathlib import Path

from optcore.algorithms.adapters.inspection.files import FileId
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.inspection.texts import GAP
from optcore.algorithms.adapters.spec import NoDefault, Parameter
from optcore.algorithms.adapters.wrappers.arguments import values_for

_FUNCTION = re.compile(r"^([\w.]+)\s*(?:<-|=)\s*function\s*\(((?:[^()]|\([^()]*\))*)\)", re.M)
_SPELT = {
    "population": "30",
    "iterations": f"{GAP}  # as many as spend the budget",
    "start": "runif(dim, lower, upper)",
    "false": "FALSE",
    "true": "TRUE",
}
_LINK = """\
#!/usr/bin/env Rscript
# Runs {path} under optrial.
replies <- file(Sys.getenv("OPTRIAL_REPLIES"), "rb", raw = TRUE)
requests <- file(Sys.getenv("OPTRIAL_REQUESTS"), "wb", raw = TRUE)
receive <- function(n) readBin(replies, "double", n, endian = "little")

dim <- receive(1)
budget <- receive(1)
seed <- receive(1)
lower <- receive(dim)
upper <- receive(dim)

# The value at one point, to be minimised. The run ends in here.
objective <- function(x, ...) {{
  writeBin(as.double(c(1, 1, dim, x)), requests, endian = "little")
  flush(requests)
  receive(1)
}}

source({quoted})
set.seed(seed)
"""


def r_wrapper(file: FileId, path: str, stem: str) -> str:
    """Return a script that sources the file at `path`, and calls its likeliest function."""
    code = re.sub("#.*", "", Path(file.path).read_bytes().decode("latin-1"))
    calls = {
        name: values_for(parameters, roles, _SPELT)
        for name, listed in _FUNCTION.findall(code)
        for parameters in [_parameters(listed)]
        if "objective" in (roles := read_roles(parameters, {})).values()
    }
    link = _LINK.format(path=path, quoted=json.dumps(path))
    if not calls:
        return f"{link}{GAP}(objective, lower, upper)  # the search\n"
    name = max(calls, key=lambda name: len(calls[name]))
    lines = []
    for place, (argument, value) in enumerate(calls[name].items(), 1):
        expression, mark, comment = value.partition("  #")
        comma = "," if place < len(calls[name]) else ""
        lines.append(f"  {argument.replace('·', '.')} = {expression}{comma}{mark}{comment}\n")
    return f"{link}{name}(\n{''.join(lines)})\n"


def _parameters(listed: str) -> list[Parameter]:
    """A dot in a name is no field in R, so another character holds its place."""
    pieces = (piece.partition("=") for piece in re.sub(r"\([^()]*\)", "", listed).split(","))
    return [
        Parameter(
            name.strip().replace(".", "·"), NoDefault.OPTIONAL if sign else NoDefault.REQUIRED
        )
        for name, sign, _ in pieces
        if name.strip(". \t\r\n")
    ]
