"""Writes the checksums of the CEC data, as it is installed, to checksums.json.

Run it when a suite or a dimension is added, and only where the tests against the organisers'
values then pass.
"""

import json
from collections import defaultdict

import pytest

from optcore import get_problem
from optcore.problems import problem_dims, problem_ids
from optcore.problems.checksums import checksum
from optcore.problems.functions import data


def read_everything():
    """Build each CEC problem that has data, and its recipe, which reads all that it needs."""
    for id in problem_ids():
        if id.startswith("cec") and not id.startswith(("cec2006", "cec2020rw")):
            for dim in problem_dims(id):
                problem = get_problem(id, dim)
                problem.evaluate(problem.upper)


def main():
    found = defaultdict(set)

    def note(table, accepted, path, requirement):
        found[f"{path.parent.name[-4:]}/{path.stem}"].add(checksum(table))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(data, "verify", note)
        patch.setattr(data, "_checksums", dict)
        read_everything()
    table = {name: " ".join(sorted(found[name])) for name in sorted(found)}
    data.CHECKSUMS.write_text(json.dumps(table, indent=0) + "\n")


if __name__ == "__main__":
    main()
