"""The 23 functions of Yao, Liu and Lin (1999), under their numbers in that paper."""

from dataclasses import replace

from optcore.suites import classic
from optcore.suites.suite import Caveat, Member, Suite, group_of

CLASSIC_NAMES = {
    "f1": "sphere", "f2": "schwefel_2_22", "f3": "schwefel_1_2", "f4": "schwefel_2_21",
    "f5": "rosenbrock", "f6": "step", "f7": "quartic_noise", "f9": "rastrigin", "f10": "ackley",
    "f11": "griewank", "f12": "penalized_1", "f13": "penalized_2", "f18": "goldstein_price",
    "f19": "hartmann_3", "f20": "hartmann_6",
}  # fmt: skip
"""The functions that are in the suite `classic` too, with their names there."""

_GROUPS = {"unimodal": 7, "multimodal": 13, "fixed dimension": 23}
_OWN_DIMS = {8: None, 14: (2,), 15: (4,), 16: (2,), 17: (2,), 21: (4,), 22: (4,), 23: (4,)}


def _member(number: int) -> Member:
    name, group = f"f{number}", group_of(number, _GROUPS)
    if name not in CLASSIC_NAMES:
        return Member(name, _OWN_DIMS[number], group)
    same = next(member for member in classic.SUITE.members if member.name == CLASSIC_NAMES[name])
    return replace(same, name=name, group=group)


SUITE = Suite(
    name="yao",
    title="Yao's functions",
    members=[_member(number) for number in range(1, 24)],
    caveats=(
        Caveat(
            "The MATLAB file from which many papers take Yao's functions has no floor in F6, and "
            "another constant in F20, whose minimum there is -3.32200 and not -3.32237.",
            lambda name, dim: name in ("f6", "f20"),
        ),
    ),
)
