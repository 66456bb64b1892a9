"""The three usual problems of fitting a photovoltaic model to measurements."""

from optcore.suites.suite import Caveat, Member, Suite

SUITE = Suite(
    name="pv",
    title="Photovoltaic models",
    members=[
        Member("single_diode", (5,), "photovoltaic"),
        Member("double_diode", (7,), "photovoltaic"),
        Member("module", (5,), "photovoltaic"),
    ],
    by_objective=True,
    caveats=(
        Caveat(
            "The photovoltaic errors are residuals at the measured currents. Papers that solve the "
            "model for the current have another objective, with lower minima."
        ),
    ),
)
