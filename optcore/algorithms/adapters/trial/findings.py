"""The whole trial of someone's code, and the record of what it finds."""

from typing import Any, NamedTuple

from optcore.algorithms.adapters.runners.compiler import library_of
from optcore.algorithms.adapters.spec import CodeError, Convention, NoDefault, Parameter
from optcore.algorithms.adapters.trial import responses
from optcore.algorithms.adapters.trial.calling import constraint_forms, working_convention
from optcore.algorithms.adapters.trial.iterations import Cost
from optcore.algorithms.adapters.trial.objectives import convention_with_objective
from optcore.algorithms.adapters.trial.schedules import cost_of_iterations
from optcore.algorithms.adapters.trial.subject import Subject


class TrialFindings(NamedTuple):
    """What holds for code with some settings at one dimension and budget.

    Attributes:
        cost: That of its iterations, if their count is to be fitted.
        repeatable: A seed gives the same run again.
        varies: Different seeds give different runs.
        ignores_population: It sets its population itself, whatever it is given.
        searches: How many independent ones it would make, of which the first gets the budget.
    """

    convention: Convention = Convention()
    cost: Cost | None = None
    repeatable: bool = True
    varies: bool = True
    ignores_population: bool = False
    searches: int = 1


def try_out(subject: Subject) -> TrialFindings:
    """Return the findings for problems without constraints, or raise `CodeRefusedError`."""
    setup = subject.setup
    if setup.spec.form == "compiled":
        try:
            library_of(setup.spec)
        except CodeError as error:
            subject.fail(error)
    find = working_convention if setup.takes("objective") else convention_with_objective
    convention = _with_seeds(subject, find(subject))
    first = subject.run_or_fail(convention)
    repeatable = first.repeats(subject.run(convention, afresh=True))
    convention, responds = responses.with_sign(subject, convention)
    if responds:
        convention = responses.with_floor(subject, convention)
    varies = any(
        not subject.run_or_fail(convention, length=n).repeats(
            subject.run_or_fail(convention, 2, length=n)
        )
        for n in subject.lengths
    )
    _refuse_overwritten(subject, convention)
    ignores_population = _ignores_population(subject, convention, responds)
    is_fitted = setup.takes("iterations") and not setup.iterations
    cost, searches = cost_of_iterations(subject, convention) if is_fitted else (None, 1)
    return TrialFindings(convention, cost, repeatable, varies, ignores_population, searches)


def try_with_constraints(subject: Subject, plain: TrialFindings) -> TrialFindings:
    """Return the findings for constrained problems, given those for the others."""
    forms = constraint_forms(subject.setup)
    return plain._replace(convention=responses.with_constraints(subject, plain.convention, forms))


def _with_seeds(subject: Subject, convention: Convention) -> Convention:
    """Leave alone seeds that the code draws itself, since it may use one twice on purpose."""
    asked = subject.run(convention).observed.seeds
    if not asked or None in asked:
        return convention
    keeping = convention.but(keeps_seeds=True)
    first, other, again = (subject.run(keeping, seed, afresh=True) for seed in (1, 2, 1))
    if first.error or other.error or not first.repeats(again):
        return convention
    return convention if first.observed.seeds[:1] == other.observed.seeds[:1] else keeping


def _refuse_overwritten(subject: Subject, convention: Convention) -> None:
    """Refuse a setting that has no effect on the probes, and that the source seems to overwrite.

    The probes alone would not do, as a setting may matter only later in a run.
    """
    given = subject.setup.given
    for parameter in subject.setup.spec.parameters:
        if not (parameter.suspect and parameter.name in given) or parameter.required:
            continue
        is_blank = isinstance(parameter.default, str | None) and not parameter.default
        if is_blank and isinstance(given[parameter.name], str):
            continue  # A token, an address or a path is not meant to change the search.
        rest = {name: value for name, value in given.items() if name != parameter.name}
        if _has_no_effect(subject, convention, given=rest):
            subject.refuse(
                f"overwrites or never reads {parameter.word}, so setting it has no effect"
            )
    for parameter in subject.setup.spec.parameters:
        if (
            parameter.suspect
            and parameter.default is NoDefault.REQUIRED
            and parameter.name in given
        ):
            other = _another(given[parameter.name], parameter)
            if other and _has_no_effect(subject, convention, given={**given, **other}):
                subject.refuse(
                    f"overwrites {parameter.word}, so setting it has no effect; leave it to "
                    f"optrial with arguments={{{parameter.word}: unused}}"
                )


def _another(value: Any, parameter: Parameter) -> dict[str, Any]:
    """Another value for a setting that has no default, if it is a number."""
    if not isinstance(value, int | float):
        return {}
    return {parameter.name: not value if isinstance(value, bool) else 2 * value + 1}


def _ignores_population(subject: Subject, convention: Convention, responds: bool) -> bool:
    setup = subject.setup
    names = setup.names("population")
    suspect = any(p.suspect for p in setup.spec.parameters if p.name in names)
    if not (names and setup.population and (suspect or (setup.population_is_set and responds))):
        return False
    # A smaller one, so that its generations end within the probe.
    other = setup.population // 2 if setup.population > 20 else setup.population + 10
    if not _has_no_effect(subject, convention, population=other):
        return False
    if setup.population_is_set:
        subject.refuse(f"overwrites or never reads {names[0]}, so setting it has no effect")
    return True


def _has_no_effect(subject: Subject, convention: Convention, **changes: Any) -> bool:
    changed = subject.changed(**changes)
    return all(
        subject.run(convention, length=n).repeats(subject.run(convention, length=n, setup=changed))
        for n in subject.lengths
    )
