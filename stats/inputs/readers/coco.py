"""COCO's output, and the early IOHprofiler's: an .info file of runs, and .dat files of steps."""

import re
from pathlib import Path

import numpy as np

from stats.inputs.formats.grid import MALFORMED, read_text, refusing
from stats.inputs.readers.logs import Log, RunFromLog, read_curves
from stats.joining.source import Account

_LIMIT = "only the logs of problems with one objective are read"
_SETTING = re.compile(r"""(\w+) *= *(?:'([^']*)'|"([^"]*)"|([^,]*))""")


def is_coco(path: Path) -> bool:
    if path.suffix.lower() != ".info":
        return False
    with path.open("rb") as file:
        return b"algId" in file.read(10_000).replace(b"\0", b"")


def read_coco(path: Path, encoding: str | None, account: Account) -> list[Log]:
    """Return a log for each line of runs in an .info file."""
    account.layout = "COCO logs"
    account.roles = {
        "algorithm": "'algId'",
        "problem": "'suite' and 'funcId'",
        "dim": "'DIM'",
        "run": "the instance",
        "result": "each run's last best value in the .dat and .tdat files",
    }
    blocks: dict[str, tuple[dict[str, str], list[str], int]] = {}
    settings: dict[str, str] = {}
    for number, line in enumerate(read_text(path, encoding)[0].split("\n"), start=1):
        if "algId" in line and not line.lstrip().startswith("%"):
            settings = {key: "".join(value).strip() for key, *value in _SETTING.findall(line)}
        elif line.strip() and not line.lstrip().startswith("%"):
            # A resumed experiment appends to the same data file.
            name, *entries = (piece.strip() for piece in line.split(","))
            blocks.setdefault(name, (settings, [], number))[1].extend(filter(None, entries))
    logs = []
    for name, (settings, entries, number) in blocks.items():
        with refusing(MALFORMED, f"{path}, row {number}: missing or malformed <error>; {_LIMIT}"):
            logs.append(_log(path, settings, name, entries, encoding, account))
    return logs


def _log(
    path: Path,
    settings: dict[str, str],
    name: str,
    entries: list[str],
    encoding: str | None,
    account: Account,
) -> Log:
    data = path.parent / name.replace("\\", "/")
    maximize = settings.get("maximization", "F").upper().startswith("T")
    sign, is_error = -1 if maximize else 1, "Precision" in settings
    curves = read_curves(data, path.parent, len(entries), encoding, account)
    timed = data.with_suffix(".tdat")
    if curves and timed.is_file():  # it has the end of a run that improved after its last target
        ends = read_curves(timed, path.parent, len(entries), encoding, account)
        curves = [np.vstack(pair) for pair in zip(curves, ends, strict=True)] if ends else curves
    if not curves:
        account.caveats.append("Some of COCO's results come from .info files, which round them.")
    runs = []
    for place, entry in enumerate(entries):
        instance, evaluations, written = re.split("[:|]", entry.partition(";")[0])
        value, found = float(written), None
        if curves:
            steps = curves[place][np.argsort(curves[place][:, 0], kind="stable")]
            found, value = steps[np.argmin(sign * steps[:, 1])].tolist()
        runs.append(RunFromLog(str(int(instance)), value, int(float(evaluations)), found))
    number = int(settings["funcId"])
    suite = settings.get("suite", "bbob" if is_error and number <= 24 else "").lower()
    return Log(
        path,
        settings["algId"],
        "",
        f"{suite}/f{number}" if suite else settings.get("funcName", f"F{number}"),
        int(settings["DIM"]),
        "error" if is_error else "value",
        maximize,
        runs,
        curves,
    )
