"""The algorithm in a user's Python or MATLAB file."""

from typing import Any

import optcore
from optcore.algorithms.adapters import octave
from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.forms import looks_like_algorithm
from optcore.algorithms.adapters.python_code import plots_unseen
from optcore.algorithms.adapters.python_reading import mentions
from optcore.running.capture_output import captured
from pipeline.plan.cells import Source
from pipeline.user_code import script_demos
from pipeline.user_code.workspaces import Workspaces


def user_algorithm(
    workspaces: Workspaces, source: Source, settings: dict[str, Any]
) -> optcore.Algorithm:
    bundle = workspaces.bundles[source.digest]
    if bundle.entry.endswith(".m"):
        return optcore.get_algorithm(
            octave.adapter_of_files(bundle.entry, bundle.files), **settings
        )
    code = bundle.files[bundle.entry]
    with captured(), plots_unseen(b"pyplot" in code):
        found = _find(workspaces, source)
    with workspaces.trying(source):
        algorithm = optcore.get_algorithm(found, **settings)
    if isinstance(algorithm, Foreign):
        algorithm.remarks = script_demos.remarks(code)
    return algorithm


def _find(workspaces: Workspaces, source: Source) -> Any:
    """Return the algorithm that the source names, or else the one that its file is meant to give.

    Subclasses of Algorithm come first, and then code that no other code calls.
    """
    module = workspaces.load(source.digest)
    items = {} if source.attribute in vars(module) else vars(module)
    own = [item for item in items.values() if getattr(item, "__module__", None) == module.__name__]
    meant = [item for item in own if isinstance(item, type) and issubclass(item, optcore.Algorithm)]
    if not meant:
        meant = list(filter(looks_like_algorithm, own))
        called = {name for item in meant for name in mentions(item) - {item.__name__}}
        meant = [item for item in meant if item.__name__ not in called]
    return workspaces.find(source, "algorithm", lambda item: any(item is one for one in meant))
