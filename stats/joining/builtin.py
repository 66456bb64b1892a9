"""What the id of a built-in problem tells, for inputs that carry nothing but the id."""

from optcore.suites import SUITES, locate
from stats.dataset import ProblemInfo


def described(label: str, dim: int | None) -> ProblemInfo:
    """Return a problem with the group, caveats and stopping rule that its label implies."""
    location = locate(label)
    if location is None:
        return ProblemInfo(label, dim)
    suite, member = location.suite, location.member
    note = member.note
    if suite.has_competition and not member.in_suite:
        note = f"{member.name.upper()} was withdrawn from the competition."
    return ProblemInfo(
        label,
        dim,
        group=member.group,
        note=note,
        centred=member.centred,
        stop_error=suite.stop_error,
    )


def cec_optimum(label: str) -> float | None:
    """Return the optimum that the catalogue states, as for the CEC suites from 2014 on."""
    location = locate(label)
    return location.suite.optimum(location.number) if location else None


def is_maximised(label: str) -> bool:
    """Say whether this is the id of a built-in problem on which higher is better."""
    location = locate(label)
    return location is not None and location.member.maximize


def is_compared_by_objective(label: str) -> bool:
    """Say whether the label is in a suite of designs, which are compared by weight or cost."""
    prefix, slash, _ = label.partition("/")
    return bool(slash) and prefix in SUITES and SUITES[prefix].by_objective
