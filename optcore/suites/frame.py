"""The steel frame benchmarks, named by their number of storeys."""

from optcore.suites.suite import Member, Suite

_NOTE = (
    "The frame benchmarks are reconstructed from the literature and use today's 283 W-shapes, "
    "so published weights may rest on slightly different checks."
)

SUITE = Suite(
    name="frame",
    title="Steel frames",
    members=[
        Member("8", (8,), "frame", _NOTE),
        Member("15", (11,), "frame", _NOTE),
        Member("24", (20,), "frame", _NOTE),
    ],
    by_objective=True,
)
