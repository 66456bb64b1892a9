"""A user's own truss or frame, from a YAML or JSON file. See docs/reference/structures.md."""

import dataclasses
import hashlib
import json
from pathlib import Path
from typing import Any

from optcore.details import Details
from optcore.errors import ConfigError
from optcore.problem import Problem
from optcore.problems.structures.files import yaml_or_json
from optcore.problems.structures.files.checked_value import CheckedValue
from optcore.problems.structures.files.frame_file import read_frame
from optcore.problems.structures.files.general_truss_file import read_units
from optcore.problems.structures.files.truss_file import read_truss
from optcore.problems.structures.sizing.frame_model import Frame
from optcore.problems.structures.sizing.general_truss import GeneralTruss
from optcore.problems.structures.sizing.truss_model import Truss
from optcore.problems.structures.solver import stability

# Raise this when the analysis changes, so that stored runs on users' files are not reused.
_ANALYSIS_REVISION = 1


def load(path: str | Path) -> Problem:
    """Return the sizing problem in the file, or raise a ConfigError that names file and fault."""
    file = Path(path).expanduser()
    try:
        return _problem(CheckedValue(yaml_or_json.read(file)), file.stem)
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}") from None


def _problem(content: CheckedValue, default_name: str) -> Problem:
    required, optional = "type material nodes members groups supports", "name units limits"
    top = content.fields(required, f"loads {optional} shape masses")
    for key in ("units", "limits"):
        top.setdefault(key, CheckedValue(None, (key,)))
    name = top["name"].text() if "name" in top else default_name

    if top["type"].choice("type", ("truss", "frame")) == "frame":
        content.fields(f"{required} loads", optional)  # refuses the keys that only a truss has
        frame = read_frame(top)
        stability.check(frame.skeleton, frame.elements.modes)
        details = Details(group="frame", unit=frame.units.force, revision=_revision(name, frame))
        return frame.problem(name, details)

    unit = read_units(top["units"]).get("weight")
    truss, areas = read_truss(top)
    static = truss.truss if isinstance(truss, GeneralTruss) else truss
    stability.check(static.skeleton, static.elements.modes)
    details = Details(group="truss", unit=unit, revision=_revision(name, truss, areas))
    return truss.problem(name, areas.lower, areas.upper, details, areas.choices)


def _revision(name: str, model: Truss | GeneralTruss | Frame, *more: Any) -> str:
    """Hash what the file means, so that a new comment or layout keeps a study's stored runs."""
    meaning = [_ANALYSIS_REVISION, name, dataclasses.asdict(model), more]
    content = json.dumps(meaning, default=lambda array: array.tolist())
    return hashlib.sha256(content.encode()).hexdigest()[:16]
