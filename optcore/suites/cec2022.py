"""The CEC 2022 suite (Kumar, Price, Mohamed, Hadi and Suganthan 2021)."""

from optcore.checkpoints import geometric_shares
from optcore.suites.suite import Caveat, Member, Suite, group_of

_DIMS = (10, 20)
_GROUPS = {"unimodal": 1, "basic": 5, "hybrid": 8, "composition": 12}
_OPTIMA = (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700)

SUITE = Suite(
    name="cec2022",
    title="CEC 2022",
    members=[
        Member(f"f{number}", _DIMS, group_of(number, _GROUPS), optimum=optimum)
        for number, optimum in enumerate(_OPTIMA, 1)
    ],
    stop_error=1e-8,
    runs=30,
    dims=_DIMS,
    budget={10: 200_000, 20: 1_000_000}.get,
    shares=geometric_shares,
    result_rows=(17, 16),  # the 17th holds the evaluations used
    score="u_score",
    caveats=(
        Caveat(
            "On cec2022/f9 the errors published for the competition's winner, EA4eig (185.50 at "
            "D = 10, 165.34 at D = 20), are local minima outside the box, and no fair target. "
            "Inside it the same search ends at 229.28 and 180.78.",
            lambda name, dim: name == "f9",
        ),
    ),
)
