"""The shape of an arch dam."""

from optcore.suites.suite import Member, Suite

_NOTE = (
    "A stand-in for the unpublished dam model of Shahrouzi et al. (2026): the same variables and "
    "bounds, but assumed geometry, loads and constraints. Its volumes are 9 to 20% lower for the "
    "same designs, so its results must not be ranked against the paper's."
)

SUITE = Suite(
    name="dam",
    title="Arch dam",
    members=[Member("morrow_point", (22,), "dam", _NOTE)],
    by_objective=True,
)
