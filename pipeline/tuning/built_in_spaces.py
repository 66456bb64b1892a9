"""The spaces of built-in algorithms, for entries that give none.

They hold the settings that each source calls parameters, over wide ranges. Switches between
readings of a paper, and the rule at the bounds, define the algorithm and are left alone.
"""

from typing import Any


def _linear(low: float, high: float) -> dict[str, Any]:
    return {"low": low, "high": high}


def _log(low: float, high: float) -> dict[str, Any]:
    return {"low": low, "high": high, "log": True}


_SHARE = _linear(0, 1)
_POPULATION = {"population": _log(6, 400)}
_PULLS = {"c1": _linear(0, 4), "c2": _linear(0, 4), "velocity_limit": _log(0.01, 1)}
_SWARM = {"population": _log(4, 400), "inertia": _linear(0, 1.2), **_PULLS}
_REFINED_SWARM = _SWARM | {"stall": _log(2, 100), "reserve": _linear(0, 0.5)}
_JADE = _POPULATION | {"p": _log(0.02, 0.5), "c": _log(0.01, 0.5)}
_HISTORY = {"memory": _log(2, 100), "p": _log(0.02, 0.5), "archive_rate": _linear(0, 3)}
_SHRINKING = {"population": _log(10, 2000), **_HISTORY}

SPACES: dict[str, dict[str, Any]] = {
    "hpsode": _POPULATION | dict.fromkeys(("c_c", "c_s", "c_d"), _linear(0, 4)),
    "pgs_pso": {
        "population": _log(4, 400),
        "alpha": _linear(0.02, 0.9),
        "selection_pressure": _linear(0.5, 0.999),
        "inertia_decay": _linear(0.9, 1),
        **_PULLS,
    },
    "mhde": {
        **_POPULATION,
        "min_population": _log(4, 50),
        "d_max": _linear(0, 0.5),
        "freq": _log(0.02, 1),
        "m": _linear(1, 20),
    },
    "pso_grg": _REFINED_SWARM,
    "pgp": _REFINED_SWARM,
    "jadegbo": _JADE | {"jade_share": _linear(0.1, 0.9), "pr": _SHARE},
    "pso": _SWARM,
    "de": _POPULATION | {"f": _linear(0.1, 1.2), "cr": _SHARE},
    "jade": _JADE,
    "gbo": _POPULATION | {"pr": _SHARE},
    "shade": _POPULATION | _HISTORY,
    "lshade": _SHRINKING,
    "jso": _SHRINKING,
    "lshade_spacma": _SHRINKING | {"fcp": _linear(0.1, 0.9), "c": _SHARE},
    "lsrtde": {name: _SHRINKING[name] for name in ("population", "memory")},
    "colshade": _SHRINKING | {"levy_share": _SHARE, "relaxed_until": _SHARE},
    "sade": _POPULATION | {"learning_period": _log(5, 200)},
    "cmaes": {
        **_POPULATION,
        "sigma": _log(0.02, 1),
        "growth": _linear(1, 4),
        "restarts": ["ipop", "bipop"],
    },
    "abc": _POPULATION | {"limit": _log(10, 5000)},
    "cbo": _POPULATION,
    "cuckoo": _POPULATION | {"discovery": _SHARE, "step": _log(0.001, 1)},
    "gwo": _POPULATION | {"a": _linear(0.5, 4)},
    "hho": _POPULATION | {"levy_scale": _log(0.01, 2)},
    "mfo": _POPULATION | {"b": _linear(0, 3)},
    "sca": _POPULATION | {"a": _linear(0.5, 4)},
    "tlbo": _POPULATION,
    "woa": _POPULATION | {"a": _linear(0.5, 4), "b": _linear(0, 3)},
}
