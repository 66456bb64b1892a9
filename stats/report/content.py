"""What a report is made of. Sections build these from an Analysis; the writers only format them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from stats.analysis.per_problem.comparison import ProblemResult
from stats.report.figures.plot import Plot
from stats.report.table import ReportTable


@dataclass(frozen=True)
class Text:
    """A paragraph, which the page sets off if it is a `warning`."""

    text: str
    warning: bool = False


@dataclass(frozen=True)
class Chart:
    """A figure, whose `plot` makes one plot or several panels, and is called only if it is wanted.

    The notes of `problems` are on its files. A `detail` is about single problems: the summary
    figures leave it out, and a large page links it instead of embedding it.
    """

    name: str
    title: str
    caption: str
    plot: Callable[[], Plot | list[Plot]]
    problems: Sequence[ProblemResult] = ()
    detail: bool = False


@dataclass(frozen=True)
class Fold:
    """Blocks that the page shows on a click. Links and the page's menu lead to its `anchor`."""

    title: str
    blocks: Sequence["Block"]
    hint: str = ""
    open: bool = False
    anchor: str = ""


Block = Text | ReportTable | Chart | Fold


@dataclass(frozen=True)
class Section:
    """A titled part of the page."""

    title: str
    blocks: Sequence[Block]

    @property
    def shown(self) -> bool:
        return any(not isinstance(block, ReportTable) or block.shown for block in self.blocks)


def with_figures(blocks: Sequence[Block], figures: str) -> list[Block]:
    """Return the blocks without the charts that `figures` leaves out, or their empty folds."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Fold):
            if inside := with_figures(block.blocks, figures):
                kept.append(replace(block, blocks=inside))
        elif (
            not isinstance(block, Chart)
            or figures == "all"
            or (figures == "summary" and not block.detail)
        ):
            kept.append(block)
    return kept


def leaves(blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield the blocks in page order, opening folds."""
    for block in blocks:
        if isinstance(block, Fold):
            yield from leaves(block.blocks)
        else:
            yield block
