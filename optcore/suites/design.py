"""The closed-form design problems. docs/reference/design-problems.md has the variants."""

from optcore.suites.suite import Member, Suite

SUITE = Suite(
    name="design",
    title="Design problems",
    members=[
        Member("belleville_spring", (4,), "design"),
        Member("cantilever_beam", (5,), "design"),
        Member("car_side_impact", (11,), "design"),
        *(Member(f"keane_bump_{dim}", (dim,), "design") for dim in (5, 10, 20, 50)),
        Member("pressure_vessel", (4,), "design"),
        Member(
            "pressure_vessel_continuous",
            (4,),
            "design",
            note="The thicknesses are continuous here. Do not rank these results against those for "
            "plates in steps of 0.0625 in (design/pressure_vessel, best known 6059.71).",
        ),
        Member("rolling_bearing", (10,), "design", maximize=True),
        Member(
            "rolling_bearing_85549",
            (10,),
            "design",
            note="This capacity formula lacks two pairs of brackets, to match papers that report "
            "about 85,500. Its higher values are not better bearings: the same optimum carries "
            "81,859.74 N by the correct formula (design/rolling_bearing).",
            maximize=True,
        ),
        Member("speed_reducer", (7,), "design"),
        Member("spring", (3,), "design"),
        Member("three_bar_truss", (2,), "design"),
        Member("tubular_column", (2,), "design"),
        Member("welded_beam", (4,), "design"),
        Member(
            "welded_beam_cec2020",
            (4,),
            "design",
            note="The CEC 2020 form has its own shear, deflection and buckling formulas. Do not "
            "rank these results against those for the usual form (design/welded_beam, best known "
            "1.72485).",
        ),
    ],
    by_objective=True,
)
