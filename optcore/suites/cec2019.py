"""The CEC 2019 suite, the 100-digit challenge (Price, Awad, Ali and Suganthan 2018)."""

from optcore.suites.suite import Caveat, Member, Suite

_TEN_DIGITS = 1e-9

SUITE = Suite(
    name="cec2019",
    title="CEC 2019",
    members=[
        Member(
            "f1",
            (9,),
            "unshifted",
            note="In the organisers' code x = 0 solves this function, and beside the intended "
            "optimum its value jumps by about 10,559.",
            centred=True,
            optimum=1,
        ),
        Member(
            "f2",
            (16,),
            "unshifted",
            note="The error at the origin is only 4, which flatters algorithms drawn to the "
            "centre.",
            optimum=1,
        ),
        Member("f3", (18,), "unshifted", optimum=1),
        *(Member(f"f{number}", (10,), "multimodal", optimum=1) for number in range(4, 11)),
    ],
    stop_error=_TEN_DIGITS,
    runs=50,
    target=_TEN_DIGITS,
    score="digits",
    caveats=(
        Caveat(
            "CEC 2019 set no limit on evaluations and let entries tune two settings for each "
            "function, so results under a fixed budget cannot be compared with its scores."
        ),
    ),
)
