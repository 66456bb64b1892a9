"""The algorithm in a user's file."""

from typing import Any

import optcore
from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.forms import adapter_of_files
from optcore.algorithms.adapters.inspection import demos
from optcore.algorithms.adapters.inspection.files import file_id
from optcore.algorithms.adapters.python_files import algorithm_in
from optcore.algorithms.adapters.runners.python_surroundings import expected_surroundings
from optcore.algorithms.adapters.spec import CodeRefusedError
from optcore.running.capture_output import captured
from pipeline.plan.cells import AlgorithmSpec, Source
from pipeline.user_code.workspaces import Workspaces


def user_algorithm(
    workspaces: Workspaces, spec: AlgorithmSpec, source: Source, settings: dict[str, Any]
) -> optcore.Algorithm:
    """Return the algorithm that a spec names, from the bundle of its source."""
    bundle, file = workspaces.bundles[source.digest], file_id(spec.id)
    if file and file.language != "python":
        kind = adapter_of_files(file.language, bundle.entry, bundle.files, spec.origin or spec.id)
        return optcore.get_algorithm(kind, **settings)
    code = bundle.files[bundle.entry]
    with captured(), expected_surroundings(b"pyplot" in code):
        module = workspaces.load(source.digest)
    with workspaces.trying(source), CodeRefusedError.naming(spec.origin):
        found = algorithm_in(module, file.path if file else bundle.entry, source.attribute)
        algorithm = optcore.get_algorithm(found, **settings)
    if isinstance(algorithm, Foreign):
        algorithm.remarks = demos.remarks(code)
    return algorithm


def known_facts(algorithm: optcore.Algorithm) -> dict[str, Any]:
    """Return an algorithm's facts, without making a trial for them."""
    return algorithm.known_facts() if isinstance(algorithm, Foreign) else algorithm.facts()
