"""The competitions whose figures come with optrial, their sources, and the figures left out."""

from typing import NamedTuple


class Omission(NamedTuple):
    """Figures that are not in a competition's file. No `functions` stands for all of them."""

    entries: tuple[str, ...]
    functions: tuple[int, ...]
    reason: str
    dim: int | None = None


class Competition(NamedTuple):
    """A competition, with the suite that its entries ran and the source of their results."""

    title: str
    suite: str
    source: str
    omissions: tuple[Omission, ...] = ()


COMPETITIONS = {
    "cec2017": Competition(
        "CEC 2017",
        "cec2017",
        "the entrants' result files, as copied in github.com/Jagorius/EvolutionAlgorithms",
        (Omission(("LSHADE-SPACMA",), (), "the files at hand do not give its official score"),),
    ),
    "cec2024": Competition(
        "CEC 2024",
        "cec2017",
        "the entrants' result files in github.com/VladimirStanovov/CEC-2024-Results-BC-SOPs",
        (
            Omission(
                ("L-SRTDE", "RDE"),
                (29, 30),
                "L-SRTDE's own code does not give its published errors there, and RDE's are as "
                "far from those of every other entry",
            ),
            Omission(("BlockEA",), (), "its files follow no one numbering of the functions"),
        ),
    ),
    "cec2020": Competition(
        "CEC 2020",
        "cec2020_early",
        "the entrants' result files in github.com/P-N-Suganthan/"
        "2020-Bound-Constrained-Opt-Benchmark",
        (Omission(("j2020",), (5,), "it ran that function with another shuffle", dim=5),),
    ),
    "cec2022": Competition(
        "CEC 2022",
        "cec2022",
        "the entrants' result files in github.com/abhisheka456/2022-SO-BO",
        (Omission(("EA4eig",), (9,), "its runs ended outside the box"),),
    ),
    "cec2020rw": Competition(
        "CEC 2020 real-world",
        "cec2020rw",
        "the organisers' ranking sheets in github.com/P-N-Suganthan/"
        "2020-RW-Constrained-Optimisation",
        (
            Omission(("DEQL",), (22,), "its value is below the exact optimum"),
            Omission(("DEQL",), (24, 27, *range(33, 45)), "it reported no results there"),
            Omission(
                ("BPMAgES", "DEQL", "FCHA", "SASS", "sCMAgES"),
                (28,),
                "their values need a fractional number of balls",
            ),
            Omission(("BPMAgES",), (30,), "the organisers' code cannot give its value"),
        ),
    ),
}
