"""The CEC 2006 suite of constrained problems (Liang et al. 2006)."""

from optcore.suites.suite import Member, Suite

_DIMS = (13, 20, 10, 5, 4, 2, 10, 2, 7, 8, 2, 3, 5, 10, 3, 5, 6, 9, 15, 24, 7, 22, 9, 2)
_NOTES = {
    12: "The optimum is at the centre of the box, which flatters algorithms drawn there.",
    17: "The objective is that of the organisers' code, which adds two equalities' residuals. "
    "Results on the report's formula can be lower by about 0.006.",
    20: "No feasible point is known. The best known value is that of an infeasible one.",
}

SUITE = Suite(
    name="cec2006",
    title="CEC 2006",
    members=[
        Member(f"g{number:02}", (dim,), note=_NOTES.get(number))
        for number, dim in enumerate(_DIMS, 1)
    ],
    runs=25,
    budget=lambda dim: 500_000,
    target=1e-4,
    shares=lambda dim: (0.01, 0.1, 1.0),
    score="rates",
)
