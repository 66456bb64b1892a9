"""The CEC 2014 suite (Liang, Qu and Suganthan 2013), numbered as in its code."""

from optcore.suites.suite import Member, Suite, group_of

_DIMS = (10, 30, 50, 100)
_GROUPS = {"unimodal": 3, "multimodal": 16, "hybrid": 22, "composition": 30}

SUITE = Suite(
    name="cec2014",
    title="CEC 2014",
    members=[
        Member(
            f"f{number}",
            _DIMS,
            group_of(number, _GROUPS),
            centred=number >= 23,  # the third component of every composition lies at the origin
            optimum=100 * number,
        )
        for number in range(1, 31)
    ],
    stop_error=1e-8,
    runs=51,
    dims=_DIMS,
    budget=lambda dim: 10_000 * dim,
    result_rows=(14,),
)
