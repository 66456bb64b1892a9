"""Starting someone's code once, by the runner for its form."""

from collections.abc import Callable

import numpy as np

from optcore.algorithms.adapters.runners.call import Call, prepared
from optcore.algorithms.adapters.runners.compiled import run_compiled
from optcore.algorithms.adapters.runners.handed import HandedObjective
from optcore.algorithms.adapters.runners.octave import run_matlab
from optcore.algorithms.adapters.runners.program import run_program
from optcore.algorithms.adapters.runners.python import run_ask_tell, run_function
from optcore.algorithms.adapters.spec import Setup

_RUNNERS: dict[str, Callable[[Call], None]] = {
    "function": run_function,
    "ask_tell": run_ask_tell,
    "matlab": run_matlab,
    "compiled": run_compiled,
    "program": run_program,
}


def launch(
    setup: Setup,
    function: HandedObjective,
    rng: np.random.Generator,
    iterations: int | None,
    budget: int,
) -> None:
    """Run the code, telling it these counts of iterations and of evaluations."""
    counts = {"iterations": iterations, "budget": budget}
    _RUNNERS[setup.spec.form](prepared(setup, function, rng, counts))
