"""Other people's optimisers, run under the evaluator's budget and seed.

Those in `builtin` come with optrial, and import their library only to search. The rest are made on
demand, as subclasses of `foreign.Foreign`: `libraries` for the optional libraries, and
`outside_code` for a user's own. That code is read by `inspection` into a `spec.CallSpec`, which
`trial` proves and `runners` carry out. `wrappers` are for code that cannot be called as it is.
"""

from functools import cache
from importlib.metadata import version
from importlib.util import find_spec

from optcore.algorithm import Algorithm
from optcore.algorithms.adapters import libraries
from optcore.algorithms.adapters.base import Adapter
from optcore.algorithms.adapters.builtin import minion, pycma, scipy_optimize

__all__ = ["ids", "load"]

_ALL: tuple[type[Adapter], ...] = (pycma.CMA, *scipy_optimize.ADAPTERS, *minion.ADAPTERS)
_ADAPTERS = {adapter.id: adapter for adapter in _ALL if find_spec(adapter.library)}


def ids() -> tuple[str, ...]:
    """Return the ids of the optimisers whose library is installed."""
    return tuple(_ADAPTERS)


@cache
def load(id: str) -> type[Algorithm]:
    """Return an optimiser, with a revision that changes when its library is upgraded."""
    if id not in _ADAPTERS:
        return libraries.adapter_by_id(id)
    adapter = _ADAPTERS[id]
    adapter.revision = f"{adapter.revision}+{adapter.library}-{version(adapter.library)}"
    return adapter
