"""PGP: PSO-GRG started from a purely uniform distribution (Varaee et al. 2021).

The readings are those of its parts, `pso_grg` and `operators.pud`.
"""

import numpy as np

from optcore.algorithms.pso_grg import PSOGRG
from optcore.evaluator import Evaluator
from optcore.jit import Array
from optcore.operators.pud import pud
from optcore.settings import added_setting


class PGP(PSOGRG):
    """PSO-GRG whose first positions keep their distance from one another, if `pud` is on."""

    pud: bool = added_setting(True)

    def population_can_be_cut(self) -> bool:
        """Which points are kept depends on all the others."""
        return not self.pud and super().population_can_be_cut()

    def start(self, evaluator: Evaluator, size: int, rng: np.random.Generator) -> Array:
        if not self.pud:
            return super().start(evaluator, size, rng)
        low, high = evaluator.start_box
        return np.minimum(low + (high - low) * pud(size, evaluator.dim, rng), high)
