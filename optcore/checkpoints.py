"""The counts of evaluations at which a run's error is recorded."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

USUAL_SHARES = (0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
"""The shares of the budget that every trace has: the checkpoints of CEC 2014 and 2017."""


def geometric_shares(dim: int) -> list[float]:
    """Return the 16 checkpoints of CEC 2020 and 2022, from D^-3 of the budget to all of it."""
    return [dim ** ((k - 15) / 5) for k in range(16)]


def counts_at(budget: int, shares: Sequence[float] | None = None) -> list[int]:
    """Return the count at each of a suite's shares of the budget, or at each of the usual ones.

    Under a tiny budget some are equal.
    """
    if not shares:
        return [max(1, round(share * budget)) for share in USUAL_SHARES]
    # The factor keeps a product that should be whole from falling just short of it.
    return [max(1, math.floor(share * budget * (1 + 1e-14))) for share in shares]


def official_checkpoints(budget: int, protocol: Mapping[str, Any] | None = None) -> list[int]:
    """Return the distinct counts at which a problem's protocol records the error."""
    return sorted(set(counts_at(budget, (protocol or {}).get("checkpoints"))))
