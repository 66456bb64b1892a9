"""IOHprofiler's output: a JSON file of runs for each function, and a .dat file of their steps."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from optcore.suites import locate
from stats.inputs.formats.grid import MALFORMED, read_text, refusing
from stats.inputs.readers.logs import Log, RunFromLog, read_curves
from stats.joining.source import Account

#: How ioh names the functions of BBOB, which it logs by their error and without their suite.
_BBOB = (
    "Sphere Ellipsoid Rastrigin BuecheRastrigin LinearSlope AttractiveSector StepEllipsoid "
    "Rosenbrock RosenbrockRotated EllipsoidRotated Discus BentCigar SharpRidge DifferentPowers "
    "RastriginRotated Weierstrass Schaffers10 Schaffers1000 GriewankRosenbrock Schwefel "
    "Gallagher101 Gallagher21 Katsuura LunacekBiRastrigin"
).lower()
_MEASURES = {"error": "error", "objective": "best"}


def is_iohprofiler(path: Path) -> bool:
    if path.suffix.lower() != ".json":
        return False
    with path.open("rb") as file:
        start = file.read(100_000).replace(b"\0", b"")
    return b'"function_id"' in start and b'"scenarios"' in start


def read_iohprofiler(path: Path, encoding: str | None, account: Account) -> list[Log]:
    """Return a log for each dimension in one function's JSON file."""
    account.layout = "IOHprofiler logs"
    account.roles = {
        "algorithm": "'algorithm'",
        "problem": "'function_name' and 'function_id'",
        "dim": "'dimension'",
        "run": "'instance', and the order of its runs",
        "result": "each run's best 'y'",
    }
    text = read_text(path, encoding)[0]
    text = re.sub(r"(?<=[:,\[] )(-?)inf(?=[,\]}])", r"\1Infinity", text)
    text = re.sub(r"(?<=[:,\[] )-?nan(?=[,\]}])", "NaN", text)
    with refusing(MALFORMED, f"{path} is damaged: missing or malformed <error>"):
        return list(_logs(json.loads(text), path, encoding, account))


def _logs(
    content: Mapping[str, Any], path: Path, encoding: str | None, account: Account
) -> Iterator[Log]:
    attributes = {
        k: v for each in content.get("experiment_attributes", ()) for k, v in each.items()
    }
    label, measure = _problem(content)
    if attributes.get("measure") in _MEASURES:  # an export of a study
        measure = _MEASURES[attributes.pop("measure")]
    about = [content["algorithm"].get("info", ""), *(f"{k}={v}" for k, v in attributes.items())]
    maximize = str(content.get("maximization")).lower() == "true"
    for scenario in content["scenarios"]:
        runs = [
            RunFromLog(
                str(run.get("seed", run["instance"])),
                float(run.get("infeasible_y", run["best"]["y"])),
                int(run["evals"]),
                int(run["best"]["evals"]),
                float(run.get("budget", np.nan)),
                float(run.get("violation", 0.0)),
            )
            for run in scenario["runs"]
        ]
        steps = path.parent / scenario["path"].replace("\\", "/")
        yield Log(
            path,
            str(content["algorithm"]["name"]),
            " ".join(str(text) for text in about if text not in ("", "algorithm_info")),
            label,
            int(scenario["dimension"]),
            measure,
            maximize,
            runs,
            read_curves(steps, path.parent, len(runs), encoding, account),
        )


def _problem(content: Mapping[str, Any]) -> tuple[str, str]:
    """Return the problem's label, and its measure: "error" where that is known, else "value"."""
    name, number = str(content["function_name"]), int(content["function_id"])
    suite = str(content.get("suite", "")).lower()
    if "/" in name or suite == "optrial":
        return name, "value"
    is_bbob = name.lower() in _BBOB.split() and _BBOB.split().index(name.lower()) + 1 == number
    if is_bbob and suite in ("bbob", "unknown_suite", "") and "raw_y" in content["attributes"]:
        return f"bbob/f{number}", "error"
    label = f"{suite}/f{number}"
    return label if locate(label) else name, "value"
