"""The CEC 2005 suite (Suganthan et al. 2005)."""

from optcore.suites.suite import Member, Suite, group_of

_DIMS = (10, 30, 50)
_GROUPS = {"unimodal": 5, "multimodal": 12, "expanded": 14, "composition": 25}

CENTRED = (18, 19, 20)
"""The functions whose tenth component lies at the origin."""

SUITE = Suite(
    name="cec2005",
    title="CEC 2005",
    members=[
        Member(f"f{number}", _DIMS, group_of(number, _GROUPS), centred=number in CENTRED)
        for number in range(1, 26)
    ],
    stop_error=1e-8,
    runs=25,
    dims=_DIMS,
    budget=lambda dim: 10_000 * dim,
)
