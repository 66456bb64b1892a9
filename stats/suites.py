"""The competition, if any, that a problem in the results belongs to."""

from optcore.suites import locate
from optcore.suites.suite import Suite
from stats.dataset import ProblemInfo


def suite_of(info: ProblemInfo) -> Suite | None:
    """Return the problem's suite, if that has a competition."""
    location = locate(info.id or info.label)
    return location.suite if location and location.suite.has_competition else None


def competes(info: ProblemInfo, suite: Suite) -> bool:
    """Say whether this is one of the problems of the suite's competition, in its own sense."""
    location = locate(info.id or info.label)
    if location is None or location.suite.name != suite.name:
        return False
    return info.maximize == location.member.maximize and suite.competes(location.member, info.dim)
