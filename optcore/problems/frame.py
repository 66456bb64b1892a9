"""The steel frame benchmarks, named by their number of storeys. Weights are in kilonewtons."""

from optcore.details import Details
from optcore.problem import Problem
from optcore.problems.structures.benchmarks import standard_frames
from optcore.problems.structures.benchmarks.best_known import FRAME_SHAPES

_FRAMES = {
    "8": standard_frames.eight_storey,
    "15": standard_frames.fifteen_storey,
    "24": standard_frames.twenty_four_storey,
}


def build(name: str, dim: int) -> Problem:
    frame = _FRAMES[name]()
    pairs = zip(frame.shapes, FRAME_SHAPES[name].split(), strict=True)
    best = [float(choices.index(shape)) for choices, shape in pairs]
    details = Details(unit="kN", optimum_x=best)
    return frame.problem(f"frame/{name}", details)
