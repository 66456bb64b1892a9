"""The truss benchmarks, named by their number of bars."""

from optcore.suites.suite import Member, Suite

_VARIANTS = (
    "The 942-bar truss has two load variants in the literature, with best weights near 131,900 lb "
    "(truss/942) and 137,300 lb (truss/942b). Results on one cannot be compared with the other."
)

SUITE = Suite(
    name="truss",
    title="Trusses",
    members=[
        Member("10", (10,), "truss"),
        Member("25", (8,), "truss"),
        Member("72", (16,), "truss"),
        Member("200", (29,), "truss"),
        Member("942", (59,), "truss", _VARIANTS),
        Member("942b", (59,), "truss", _VARIANTS),
    ],
    by_objective=True,
)
