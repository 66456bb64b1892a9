"""The trusses with limits on their natural frequencies, named by their number of bars."""

from optcore.suites.suite import Member, Suite

_MODULUS = (
    "The modulus is 69.8 GPa. Papers that use 68.9 GPa have heavier optima, {} kg, and cannot be "
    "ranked against these results."
)

SUITE = Suite(
    name="truss_frequency",
    title="Trusses with frequency limits",
    members=[
        Member("10", (10,), "frequency truss", _MODULUS.format("532.03")),
        Member("37", (19,), "frequency truss"),
        Member("52", (13,), "frequency truss"),
        Member("72", (16,), "frequency truss", _MODULUS.format("328.30")),
        Member("120", (7,), "frequency truss"),
        Member("200", (29,), "frequency truss"),
    ],
    by_objective=True,
)
