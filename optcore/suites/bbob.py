"""The 24 noiseless BBOB functions (Hansen, Finck, Ros and Auger 2009)."""

from optcore.suites.suite import Member, Suite, group_of

_DIMS = (2, 3, 5, 10, 20, 40)
_GROUPS = {
    "separable": 5,
    "moderate": 9,
    "ill-conditioned": 14,
    "multimodal": 19,
    "weakly structured": 24,
}

SUITE = Suite(
    name="bbob",
    title="BBOB",
    members=[Member(f"f{number}", _DIMS, group_of(number, _GROUPS)) for number in range(1, 25)],
    variants="/i(0|[1-9][0-9]{0,4})",  # one instance
    stop_error=1e-8,
    runs=15,
    dims=_DIMS,
    score="runtimes",
)
