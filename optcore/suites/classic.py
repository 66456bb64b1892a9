"""Eighteen classical test functions, mostly from Yao, Liu and Lin (1999), plain and shifted."""

from dataclasses import replace

from optcore.suites.suite import Member, Suite

SHIFTED = "_shifted"
"""The ending of the name of a function that is moved within its box."""

_PLAIN = [
    Member("sphere", None, "unimodal", centred=True),
    Member("schwefel_2_22", None, "unimodal", centred=True),
    Member("schwefel_1_2", None, "unimodal", centred=True),
    Member("schwefel_2_21", None, "unimodal", centred=True),
    Member("rosenbrock", None, "unimodal", centred=True),
    Member("step", None, "unimodal", centred=True),
    Member("step_smooth", None, "unimodal", centred=True),
    Member("quartic_noise", None, "unimodal", centred=True),
    Member("rastrigin", None, "multimodal", centred=True),
    Member("ackley", None, "multimodal", centred=True),
    Member("griewank", None, "multimodal", centred=True),
    Member("penalized_1", None, "multimodal", centred=True),
    Member("penalized_2", None, "multimodal", centred=True),
    Member("goldstein_price", (2,), "fixed dimension"),
    Member("hartmann_3", (3,), "fixed dimension"),
    Member("hartmann_6", (6,), "fixed dimension"),
    Member("sum_of_powers", None, "unimodal", centred=True),
    Member("zakharov", None, "unimodal", centred=True),
]
_SHIFTED = [
    replace(member, name=member.name + SHIFTED, centred=False, in_suite=False) for member in _PLAIN
]

SUITE = Suite(name="classic", title="Classical functions", members=_PLAIN + _SHIFTED)
