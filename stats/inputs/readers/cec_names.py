"""What the name of a CEC result file says: `<algorithm>_<function>_<dim>.txt`, or nearly."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from optcore.decoding import tidy
from optcore.suites.suite import Suite
from stats.errors import InputError, Question
from stats.inputs.options import CEC_ORDERS
from stats.joining.source import Account

_SUFFIXES = (".txt", ".dat", ".csv", ".tsv", ".mat")
_NAME = re.compile(r"(.+)_([FD]?[0-9]+D?)_([FD]?[0-9]+D?)", re.IGNORECASE)
_OTHER_DIMS = {2, 20}  # that the organisers' code has too


@dataclass(frozen=True)
class ResultFile:
    path: Path
    algorithm: str
    function: int
    dim: int


def has_result_name(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES and bool(_NAME.fullmatch(path.stem))


def identify(
    paths: Sequence[Path], suite: Suite, order: str | None, account: Account
) -> list[ResultFile]:
    """Read each file's name. Entrants differ in the order of the numbers, but each keeps to one.

    `order` settles only what an algorithm's own names leave open.
    """
    files: list[ResultFile] = []
    untagged: dict[str, list[ResultFile]] = {}
    for path in paths:
        match = _NAME.fullmatch(path.stem)
        assert match
        algorithm, first, second = _algorithm(match[1], path), match[2].upper(), match[3].upper()
        numbers = int(first.strip("FD")), int(second.strip("FD"))
        forward, backward = "F" in first or "D" in second, "D" in first or "F" in second
        if forward != backward:
            files.append(ResultFile(path, algorithm, *(numbers if forward else numbers[::-1])))
        else:
            untagged.setdefault(algorithm, []).append(ResultFile(path, algorithm, *numbers))
    for group in untagged.values():
        files += _ordered(group, suite, order, account)
    for file in files:
        if not 1 <= file.function <= len(suite.members) or file.dim < 1:
            raise InputError(
                f"{file.path}: {suite.title} has no F{file.function} at D = {file.dim}"
            )
    return files


def _algorithm(name: str, path: Path) -> str:
    """Return a file's algorithm. cec2017real has it in the folder's name, `results_<algorithm>`."""
    if name.lower() in ("result", "results"):
        name = re.sub("(?i)^results?_", "", path.resolve().parent.name)
    return tidy(name)


def _ordered(
    forward: list[ResultFile], suite: Suite, order: str | None, account: Account
) -> list[ResultFile]:
    official = set(suite.dims)
    possible = official | _OTHER_DIMS
    backward = [ResultFile(f.path, f.algorithm, f.dim, f.function) for f in forward]

    def fits(files: list[ResultFile], dims: set[int]) -> bool:
        return all(1 <= file.function <= len(suite.members) and file.dim in dims for file in files)

    if fits(forward, possible) != fits(backward, possible):
        if fits(forward, possible):
            return forward
        account.note(f"the names of {forward[0].algorithm}'s files give D before F")
        return backward
    if order is not None:
        return forward if order == CEC_ORDERS[0] else backward
    if fits(forward, official) and (forward == backward or not fits(backward, official)):
        return forward
    file = next((file for file in forward if file.function != file.dim), forward[0])
    raise Question(
        f"{file.path}: the name is ambiguous, F{file.function} at D = {file.dim} or F{file.dim} "
        f"at D = {file.function}; state it with --cec-order",
        [{"cec_order": order} for order in CEC_ORDERS],
    )
