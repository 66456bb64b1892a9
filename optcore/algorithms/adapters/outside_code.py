"""The adapter of a user's function, class, source file or program."""

import math
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from optcore.algorithms.adapters.foreign import Foreign, Occasion
from optcore.algorithms.adapters.runners.handed import HandedObjective, Observations
from optcore.algorithms.adapters.runners.launch import launch
from optcore.algorithms.adapters.spec import (
    USUAL_CUBE,
    USUAL_POPULATION,
    CallSpec,
    Convention,
    Setup,
)
from optcore.algorithms.adapters.steering import SteeredObjective
from optcore.algorithms.adapters.trial.findings import TrialFindings, try_out, try_with_constraints
from optcore.algorithms.adapters.trial.objectives import objective_missing
from optcore.algorithms.adapters.trial.schedules import (
    refuse_fixed_length,
    refuse_long_schedule,
    refuse_stuck_count,
)
from optcore.algorithms.adapters.trial.subject import Subject, TrialFailedError
from optcore.errors import ConfigError
from optcore.evaluator import Evaluator
from optcore.problem import Problem

_WITHOUT_A_PROBLEM = Occasion(dim=10, budget=10_000, constrained=False)
_TURNED = {
    "negated": "it maximises, so it is given -f",
    "inverted": "it maximises a positive value, so it is given 1/(1 + f), or 1 - f where f < 0",
}


class OutsideCode(Foreign):
    """Code that is called as its `spec` says. A setting of None leaves a question to the trial.

    Attributes:
        box: The range that the code takes every variable to have: b for [-b, b], or a pair.
        columns: A square batch has a point in each column.
        one_search: Of the searches that it repeats, the first gets the whole budget.
        method: The method that runs a class's search.
    """

    spec: ClassVar[CallSpec]

    box: Any = None
    maximises: bool | None = None
    columns: bool | None = None
    deterministic: bool | None = None
    one_search: bool | None = None
    method: str | None = None

    def complete(self) -> None:
        if self.box is not None:
            self.box = _range(self.id, self.box)
        if self.method and self.spec.form != "function":
            raise ConfigError(f"{self.id} is no class with a main method, so it takes no method")
        if not self.takes("objective"):
            unfilled = self.unfilled()
            blank = [p for p in self._plain() if p.default is None and p.word not in self.given]
            if len(unfilled) == 1:  # The trial shows whether it is the objective.
                self.roles[unfilled[0].name] = "function"
            elif blank and not (unfilled or self.takes("function")):
                self.roles |= {parameter.name: "function" for parameter in blank}
            elif unfilled or not self.takes("function"):
                called = [p for p in self.parameters if self.roles.get(p.name) == "function"]
                unread = [p for p in self.parameters if p.name not in self.roles and not p.place]
                self.refuse(objective_missing([*(unfilled or unread), *called]))
        super().complete()
        if self.takes("lower") != self.takes("upper") and not self.takes("bounds"):
            missing = "upper" if self.takes("lower") else "lower"
            self.refuse(
                f"has no argument that is clearly its {missing} bound; name it, as in "
                f"arguments={{NAME: {missing}}}"
            )
        self._proved: set[Occasion] = set()

    def default_population(self) -> int | None:
        return super().default_population() or (USUAL_POPULATION if self.takes("members") else None)

    def takes(self, role: str) -> bool:
        if role == "population" and super().takes("members"):
            return True
        return role in self.spec.implied or super().takes(role)

    def restarts(self) -> bool:
        """Code that chooses to stop has stopped, unless it is asked and told, as a library is."""
        may_restart = self.restart or self.takes("iterations") or self.spec.form == "ask_tell"
        return super().restarts() and bool(may_restart)

    def facts(self) -> dict[str, Any]:
        if not self.trials:
            try:
                self.findings(_WITHOUT_A_PROBLEM)
            except ConfigError as error:  # It may still run at a problem's own dimension.
                facts = self.known_facts()
                return facts | {"reading": f"{facts['reading']}; {error}"}
        return self.known_facts()

    def known_facts(self) -> dict[str, Any]:
        facts, found = super().known_facts(), [self.trials[o] for o in self.trials if o.dim]
        for name in ("packages", "programs"):
            if versions := getattr(self.spec, name):
                facts[name] = dict(versions)
        if found and self._may_be_deterministic() and not any(one.varies for one in found):
            facts["deterministic"] = True
        if not all(one.repeatable for one in found):
            facts["repeatable"] = False
        return facts

    def reading(self) -> list[str]:
        found = dict.fromkeys(text for one in self.trials.values() for text in _in_words(one))
        return [*self.spec.remarks, *super().reading(), *found]

    def meaning(self, name: str) -> str:
        for found in self.trials.values():
            if name in dict(found.convention.recast):
                return "1"
            if found.ignores_population and self.roles[name] == "population":
                return "ignored by the code"
        return super().meaning(name)

    def check(self, problem: Problem, budget: int) -> None:
        """Outside a study, the code's own error is raised as it is, for a debugger to follow."""
        try:
            return super().check(problem, budget)
        except TrialFailedError as failure:
            error = failure.error
            error.add_note(str(failure))
        raise error

    def prove(self, problem: Problem, budget: int) -> None:
        occasion = Occasion.of(problem, budget)
        if occasion in self._proved or not occasion.dim:
            return
        found = self.findings(occasion)
        if not (found.varies or self._may_be_deterministic()):
            self.refuse(
                "gives the same run under every seed; if the method draws no random number, set "
                "deterministic=true, and otherwise let its generator start from the run's seed"
            )
        if found.varies:
            subject = Subject(self._setup(), occasion.dim, budget)
            refuse_fixed_length(subject, found.convention)
            refuse_long_schedule(subject, found.convention, found.cost)
            refuse_stuck_count(subject, found.convention)
        self._proved.add(occasion)

    def try_out(self, occasion: Occasion) -> TrialFindings:
        subject = Subject(self._setup(), occasion.dim, occasion.budget)
        if not occasion.constrained:
            return try_out(subject)
        return try_with_constraints(subject, self.findings(occasion._replace(constrained=False)))

    def objective(self, evaluator: Evaluator) -> SteeredObjective:
        convention = self.findings(Occasion.of(evaluator.problem, evaluator.budget)).convention
        plain = SteeredObjective(evaluator)
        cube = convention.box
        if not cube and convention.even and len(set(plain.bounds)) > 1:
            cube = USUAL_CUBE
        return SteeredObjective(evaluator, cube) if cube else plain

    def start(
        self,
        objective: SteeredObjective,
        rng: np.random.Generator,
        found: TrialFindings,
        iterations: int | None,
    ) -> None:
        function = HandedObjective(objective, found.convention, Observations())
        launch(self._setup(), function, rng, iterations, objective.remaining)

    def _may_be_deterministic(self) -> bool:
        return not self.spec.is_random if self.deterministic is None else self.deterministic

    def _setup(self) -> Setup:
        return Setup(
            self.spec,
            self.roles,
            self.given_by_parameter(),
            population=self.population,
            population_is_set=self.population != self.default_population(),
            iterations=self.iterations,
            restart=self.restart,
            box=(self.box[0], self.box[1]) if self.box else None,
            maximises=self.maximises,
            columns=self.columns,
            one_search=self.one_search,
            own_constraints=self.own_constraints,
            method=self.method or "",
        )


@lru_cache(maxsize=256)  # An adapter remembers what its trials have found.
def adapter_of_spec(spec: CallSpec) -> type[OutsideCode]:
    """Return the adapter of code that has been inspected."""
    return OutsideCode.around(
        spec.name,
        spec.parameters,
        spec=spec,
        revision=spec.revision,
        origin=spec.origin,
        takes_any_setting=spec.takes_any_setting,
    )


def _in_words(found: TrialFindings) -> list[str]:
    convention: Convention = found.convention
    remarks = [f"run by its method {convention.method}"] if convention.method else []
    remarks += [
        f"{name} = objective, as its values lead the search"
        for name, role in convention.recast
        if role == "objective"
    ]
    if convention.box:
        remarks.append(f"sees every box as [{convention.box[0]:g}, {convention.box[1]:g}]")
    elif convention.even:
        remarks.append("needs one range for all variables, so sees an uneven box as [-5, 5]")
    if convention.columns:
        remarks.append("its batches have a point in each column")
    if convention.values in _TURNED:
        remarks.append(_TURNED[convention.values])
    if convention.floor is not None:
        remarks.append(
            f"needs values above {convention.floor:g}, so lower ones are raised in order"
        )
    if convention.feasible_sign < 0:
        remarks.append("takes g >= 0 as feasible, so it is given -g")
    if found.searches > 1:
        remarks.append(f"the first of its {found.searches} independent searches gets the budget")
    if not found.repeatable:
        remarks.append("its runs cannot be repeated, as it has a generator that no seed reaches")
    return remarks


def _range(id: str, box: Any) -> list[float]:
    try:
        low, high = map(float, box) if isinstance(box, list | tuple) else (-float(box), float(box))
        if low < high and math.isfinite(high - low):
            return [low, high]
    except (TypeError, ValueError):
        pass
    raise ConfigError(
        f"{id} setting 'box' must be b for [-b, b], or a pair, not {box!r}; in a study, where a "
        "list is a grid, write a pair as [[0, 1]]"
    )
