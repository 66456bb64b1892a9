"""The CEC 2020 suite (Yue et al. 2020), as in the organisers' code of January 2020."""

from optcore.checkpoints import geometric_shares
from optcore.suites.suite import Caveat, Member, Suite, group_of

_DIMS = (5, 10, 15, 20)
_UNOFFICIAL_DIMS = (30, 50, 100)  # which the organisers' C code has too
_GROUPS = {"unimodal": 1, "basic": 4, "hybrid": 7, "composition": 10}
_OPTIMA = (100, 1100, 700, 1900, 1700, 1600, 2100, 2200, 2400, 2500)

SUITE = Suite(
    name="cec2020",
    title="CEC 2020",
    members=[
        Member(
            f"f{number}",
            # At D = 5 a block of F7 would be empty.
            (_DIMS[1:] if number == 7 else _DIMS) + _UNOFFICIAL_DIMS,
            group_of(number, _GROUPS),
            optimum=optimum,
            left_out_at=(5,) if number in (6, 7) else (),
        )
        for number, optimum in enumerate(_OPTIMA, 1)
    ],
    stop_error=1e-8,
    runs=30,
    dims=_DIMS,
    budget={5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000}.get,
    shares=geometric_shares,
    result_rows=(16,),
    score="best_errors_and_ranks",
    caveats=(
        Caveat(
            "CEC 2020 has two editions, which differ in F4, and in F6 at D = 5 and 15. The "
            "competition's entries (IMODE, AGSK and j2020) ran the one that is cec2020_early "
            "here, whose F4 has its minimum at the origin; compare with them only on that.",
            lambda name, dim: (
                (name == "f4" and dim not in _UNOFFICIAL_DIMS) or (name == "f6" and dim in (5, 15))
            ),
        ),
    ),
)
