"""From result files to a report in one call."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stats.errors import InputError

if TYPE_CHECKING:
    from stats.analysis.progress import Progress
    from stats.analysis.result import Analysis
    from stats.behaviour_keys import ReplayedRuns
    from stats.inputs import Input
    from stats.inputs.selection import Names


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Run the garbage collector seldom, or it takes a fifth of a report's time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_seldom_collecting()
def analyse_inputs(
    inputs: "Sequence[Input] | Input",
    out: str | Path | None = None,
    *,
    maximize: bool = False,
    minimize: bool = False,
    control: str | None = None,
    alpha: float | None = None,
    pdf: bool | None = None,
    signs: str | None = None,
    figures: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    values: str | None = None,
    runs: int | None = None,
    cec_suite: str | None = None,
    cec_order: str | None = None,
    encoding: str | None = None,
    rename: str | Mapping[str, str] | None = None,
    algorithms: "Names" = None,
    problems: "Names" = None,
    dims: "Names" = None,
    progress: "Progress | None" = None,
    replayed: "ReplayedRuns | None" = None,
) -> "Analysis":
    """Read the inputs, analyse them together and write any report into the folder `out`.

    An input is a path, a pandas DataFrame, or a competition's figures such as
    "published:cec2017". `analysis.dataset.readings` says how each was read.

    Args:
        maximize: Higher values are better in tables. A study knows each problem's sense.
        minimize: Lower values are better in tables, even under a name such as accuracy.
        control: The algorithm that the others are compared with; by default the best ranked.
        alpha: The significance level, 0.05 by default.
        pdf: Write every figure as PDF as well as SVG.
        signs: What the signs and counts on single problems are adjusted for: "none", "control" or
            "all_pairs". The default is "control" if one is named, and else "all_pairs".
        figures: Draw "all" figures, the "summary" without those of single problems, or "none".
            These five fall back on a study's own `report` settings.
        columns: The tables' layout by role, as in {"problem": "fid"} or "problem=fid,value=loss".
        values: Whether values that do not say are "errors" or "objectives".
        runs: The number of runs behind printed means, where a table does not state it.
        cec_suite: The suite of CEC result files, and of problems that a table calls F5 or 5.
        cec_order: The order of the numbers in CEC file names that leave it open.
        encoding: The code page of text files that are not Unicode; by default it is guessed.
        rename: New names of algorithms or problems, as in {"mine": "EWDE"} or "mine=EWDE".
        algorithms: The only algorithms to analyse, as a list or as "jade,de*".
        problems: The only problems, or suites, to analyse.
        dims: The only dimensions to analyse.
        progress: Is told what is being worked through, how many are done, and how many there are.
        replayed: The behaviour of some runs, which a study passes for its `report.behaviour`.

    Raises:
        InputError: For results or options that cannot be analysed. Where an input could be read
            in several ways, its `answers` each give `words` and the `options` to pass.
    """
    from stats.inputs import read_inputs
    from stats.report_files import FIGURES, check_report_folder

    if figures not in (None, *FIGURES):
        raise InputError(f"figures must be all, summary or none, not {figures!r}")
    if out is not None:
        check_report_folder(Path(out), inputs)
    dataset = read_inputs(
        inputs,
        maximize=maximize,
        minimize=minimize,
        columns=columns,
        values=values,
        runs=runs,
        cec_suite=cec_suite,
        cec_order=cec_order,
        encoding=encoding,
        rename=rename,
        algorithms=algorithms,
        problems=problems,
        dims=dims,
    )

    # Only now, so that bad input is refused before the slow libraries load.
    from stats.analysis.steps import analyse
    from stats.report import write_report

    analysis = analyse(dataset, control=control, alpha=alpha, signs=signs, progress=progress)
    if out is not None:
        pdf = bool(dataset.options.get("pdf")) if pdf is None else pdf
        write_report(
            analysis,
            Path(out),
            figures=figures or dataset.options.get("figures") or "all",
            pdf=pdf,
            progress=progress,
            replayed=replayed,
        )
    return analysis


def check_beside_plan(folder: Path, manifest: dict[str, Any], inputs: "Sequence[Input]") -> None:
    """Raise InputError if these inputs cannot be joined with the runs that a study plans."""
    if inputs:
        import stats.inputs

        stats.inputs.check_beside_plan(folder, manifest, inputs)


def load_libraries() -> None:
    """Import ahead what `analyse_inputs` would, for a caller that is waiting anyway."""
    for part in ("inputs", "analysis.steps", "report"):
        import_module(f"stats.{part}")
