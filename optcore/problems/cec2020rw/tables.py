"""The networks and feeds of RC34 to RC43 and RC51 to RC57, whose numbers are the organisers'."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from optcore.jit import Array


@cache
def tables() -> dict[str, Array]:
    """Return each table's columns by its name. The file's first entry says what they hold."""
    content = json.loads(Path(__file__).with_name("tables.json").read_bytes())
    del content["about"]
    return {name: np.array(rows, dtype=float).T.copy() for name, rows in content.items()}
