"""SciPy's global optimisers, with SciPy's defaults apart from the rules for stopping."""

from typing import Any, ClassVar, Literal

import numpy as np

from optcore.algorithms.adapters.base import Adapter
from optcore.algorithms.adapters.builtin.differencing import Differencing
from optcore.algorithms.adapters.objective import Objective
from optcore.errors import ConfigError
from optcore.evaluation.precision import single_steps
from optcore.jit import Array
from optcore.problem import Problem
from optcore.settings import setting

_SHGO_MAX_DIM = 6


class _SciPy(Adapter):
    library: ClassVar[str] = "scipy"


class DifferentialEvolution(_SciPy):
    """The population is `popsize` x dim. A null `mutation` is drawn from [0.5, 1] each generation.

    A generation is one batch (SciPy's deferred updating), and the result is not polished.
    """

    id: ClassVar[str] = "scipy:differential_evolution"
    strategy: Literal[
        "best1bin", "best1exp", "best2bin", "best2exp", "rand1bin", "rand1exp", "rand2bin",
        "rand2exp", "randtobest1bin", "randtobest1exp", "currenttobest1bin", "currenttobest1exp",
    ] = "best1bin"  # fmt: skip
    popsize: int = setting(15, low=1)
    mutation: float | None = setting(None, above=0, below=2)
    recombination: float = setting(0.7, low=0, high=1)

    def size_of_first_population(self, dim: int) -> int:
        return max(6, self.popsize * dim)  # The rand2 strategies need six members.

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        from scipy.optimize import differential_evolution
        from scipy.stats.qmc import LatinHypercube

        low, high = (side[objective.free] for side in objective.evaluator.start_box)
        size = self.size_of_first_population(objective.dim)
        first = low + (high - low) * LatinHypercube(objective.dim, rng=rng).random(size)
        differential_evolution(
            lambda columns: objective(columns.T),
            objective.bounds,
            strategy=self.strategy,
            mutation=self.mutation or (0.5, 1),
            recombination=self.recombination,
            init=objective.with_starts(first),
            maxiter=objective.remaining,
            tol=1e-12,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=rng,
        )


class DualAnnealing(_SciPy, Differencing):
    """Generalised simulated annealing, with L-BFGS-B as its `local_search`."""

    id: ClassVar[str] = "scipy:dual_annealing"
    initial_temp: float = setting(5230.0, above=0.01, high=5e4)
    visit: float = setting(2.62, above=1, below=3)
    accept: float = setting(-5.0, above=-1e4, high=-5)
    local_search: bool = True

    def descend(self, objective: Objective, rng: np.random.Generator, start: Array) -> None:
        from scipy.optimize import dual_annealing

        local = None
        if options := _steps(objective, objective.upper - objective.lower):
            options["maxiter"] = min(max(6 * objective.dim, 100), 1000)  # as SciPy's own
            local = {"method": "L-BFGS-B", "bounds": objective.bounds, "options": options}
        dual_annealing(
            objective.at,
            objective.bounds,
            initial_temp=self.initial_temp,
            visit=self.visit,
            accept=self.accept,
            no_local_search=not self.local_search,
            minimizer_kwargs=local,
            x0=start,
            maxiter=objective.remaining,
            maxfun=objective.remaining,
            rng=rng,
        )


class BasinHopping(_SciPy, Differencing):
    """Random hops between runs of L-BFGS-B. The first `stepsize` is a share of each range."""

    id: ClassVar[str] = "scipy:basinhopping"
    temperature: float = setting(1.0, low=0)
    stepsize: float = setting(0.1, above=0, high=1)

    def descend(self, objective: Objective, rng: np.random.Generator, start: Array) -> None:
        from scipy.optimize import basinhopping

        lower, width = objective.lower, objective.upper - objective.lower
        basinhopping(
            lambda unit: objective.at(lower + width * unit),
            (start - lower) / width,
            T=self.temperature,
            stepsize=self.stepsize,
            minimizer_kwargs={
                "method": "L-BFGS-B",
                "bounds": [(0, 1)] * objective.dim,
                "options": _steps(objective),
            },
            niter=objective.remaining,
            rng=rng,
        )


class Direct(_SciPy):
    """Dividing rectangles. It is deterministic, and its first point is the centre of the box."""

    id: ClassVar[str] = "scipy:direct"
    is_deterministic: ClassVar[bool] = True
    eps: float = setting(1e-4, low=0)
    locally_biased: bool = True

    def attempt(self, objective: Objective, rng: np.random.Generator, restart: int) -> None:
        from scipy.optimize import direct

        direct(
            objective.at,
            objective.bounds,
            eps=self.eps,
            locally_biased=self.locally_biased,
            maxfun=objective.remaining,
            maxiter=objective.remaining,
            vol_tol=0,
            len_tol=0,
        )


class SHGO(_SciPy, Differencing):
    """Simplicial homology: local searches from the minima of `samples` scrambled Sobol points."""

    id: ClassVar[str] = "scipy:shgo"
    takes_start: ClassVar[bool] = False
    samples: int = setting(64, low=16)

    def size_of_first_population(self, dim: int) -> int:
        return self.samples

    def check(self, problem: Problem, budget: int) -> None:
        if problem.dim > _SHGO_MAX_DIM:
            raise ConfigError(
                f"{self.id} takes at most {_SHGO_MAX_DIM} variables, as the cost of its "
                f"triangulation grows exponentially; {problem.name} has {problem.dim}"
            )

    def descend(self, objective: Objective, rng: np.random.Generator, start: Array) -> None:
        from scipy.optimize import approx_fprime, shgo
        from scipy.stats.qmc import Sobol

        lower, width = objective.lower, objective.upper - objective.lower

        def at(unit: Array) -> float:
            return objective.at(lower + width * unit)

        local = None
        if steps := _steps(objective):  # SHGO drops the option, so it is given the gradient.
            step = steps["eps"]
            local = {
                "jac": lambda u: approx_fprime(u, at, np.where(u + step > 1, -step, step)),
                "options": {"ftol": 1e-12},  # as SciPy's own
            }
        shgo(
            at,
            [(0, 1)] * objective.dim,
            n=self.samples,
            minimizer_kwargs=local,
            sampling_method=lambda size, dim: Sobol(dim, rng=rng).random(size),
        )


def _steps(objective: Objective, width: Array | float = 1.0) -> dict[str, Any]:
    """Return a local search's options for a box of this width. SciPy's own step is 1e-8."""
    if not objective.evaluator.single_precision:
        return {}
    return {"eps": width * single_steps(objective.lower, objective.upper)}


ADAPTERS: tuple[type[Adapter], ...] = (
    DifferentialEvolution,
    DualAnnealing,
    BasinHopping,
    Direct,
    SHGO,
)
