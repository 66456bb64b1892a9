"""Finding by experiment which of its functions or arguments is the code's objective."""

from collections.abc import Sequence
from typing import Any

from optcore.algorithms.adapters.spec import CodeRefusedError, Convention, Parameter
from optcore.algorithms.adapters.trial.calling import working_convention
from optcore.algorithms.adapters.trial.probes import SilenceError
from optcore.algorithms.adapters.trial.responses import response_to_values
from optcore.algorithms.adapters.trial.subject import Subject, TrialFailedError
from optcore.wording import listed

_MOST_CANDIDATES = 10
_FAINT = 1e-3  # a range of values that any further term in the code's own sum would drown


def objective_missing(candidates: Sequence[Parameter]) -> str:
    """Return the refusal of code whose objective is not known, which lacks only its subject."""
    cause = "has no argument that is clearly its objective function"
    if not candidates:
        return cause
    names = [parameter.word for parameter in candidates]
    return (
        f"{cause}; if it is {'' if len(names) == 1 else 'one of '}{listed(names, 8)}, name it, as "
        f"in arguments={{{names[0]}: objective}}"
    )


def convention_with_objective(subject: Subject) -> Convention:
    """Return the working convention under the one candidate whose values alone lead the search."""
    names = subject.setup.names("function")
    candidates = [p for p in subject.setup.spec.parameters if p.name in names]
    tried = candidates if len(candidates) <= _MOST_CANDIDATES else []
    leading = [(p, found) for p in tried if (found := _leading(subject, p.name))]
    if not leading:
        subject.refuse(objective_missing(candidates))
    runs = [subject.run(convention) for _, convention in leading]
    # One that only passes on another's value gives the same run.
    if all(run.repeats(runs[0]) for run in runs):
        for parameter, convention in leading:
            if not parameter.suspect and _is_led(subject, convention, span=_FAINT):
                return convention
    subject.refuse(objective_missing([parameter for parameter, _ in leading]))


def _leading(subject: Subject, name: str) -> Convention | None:
    try:
        convention = working_convention(subject, recast=((name, "objective"),))
        return convention if _is_led(subject, convention) else None
    except CodeRefusedError as refusal:
        if isinstance(refusal, TrialFailedError) and isinstance(refusal.error, SilenceError):
            raise
        return None


def _is_led(subject: Subject, convention: Convention, **shape: Any) -> bool:
    """Whether the search goes most of the way to the lowest value, or else to the highest."""
    found = response_to_values(subject, convention, **shape)
    if found not in ("follows", "opposes"):
        return False
    run = subject.run(convention, length=subject.lengths[-1], upturned=found == "opposes", **shape)
    return run.nears_bottom
