"""The CEC 2017 suite (Awad, Ali, Liang, Qu and Suganthan 2016), numbered as in its code."""

from optcore.suites.suite import Member, Suite, group_of

_DIMS = (10, 30, 50, 100)
_GROUPS = {"unimodal": 3, "multimodal": 10, "hybrid": 20, "composition": 30}

SUITE = Suite(
    name="cec2017",
    title="CEC 2017",
    members=[
        Member(
            f"f{number}",
            _DIMS,
            group_of(number, _GROUPS),
            optimum=100 * number,
            in_suite=number != 2,  # F2 was withdrawn as unstable
        )
        for number in range(1, 31)
    ],
    stop_error=1e-8,
    runs=51,
    dims=_DIMS,
    budget=lambda dim: 10_000 * dim,
    result_rows=(14, 1000, 1001),  # the long files are those of 2024, which used the suite again
    score="mean_errors_and_ranks",
    methods="The CEC 2017 functions are numbered as in the organisers' code, F1 to F30; the "
    "revised report drops F2 and numbers the later ones one lower.",
)
