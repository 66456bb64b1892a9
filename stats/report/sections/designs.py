"""Feasibility rates, each algorithm's best point by variable name, and the best structure."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from stats.analysis.per_problem.comparison import ProblemResult
from stats.dataset import design_order
from stats.report.content import Block, Chart, Fold, Section
from stats.report.figures.structure import Checks, StructurePlot
from stats.report.figures.structure_views import Modes, Numbering, can_be_numbered
from stats.report.sections.results import per_problem
from stats.report.table import Mark, ReportTable, TableCell, number
from stats.report.view import BEYOND_OPTIMUM, View, quantity

INFEASIBLE_DESIGN = Mark("×", "infeasible")
BEATS_BEST_KNOWN = Mark("*", "better than the best known feasible value")


def designs(view: View) -> Section | None:
    problems = [r for r in view.problems if r.constrained]
    note = "The share of finished runs that ended with a feasible design."
    blocks: list[Block] = []
    if problems:
        blocks.append(per_problem(view, "feasibility", "Feasibility rate", _rate, note, problems))
    described = [result for result in view.problems if result.designs]
    blocks += [
        Fold(
            f"Best designs: {r.title}",
            list(_blocks(view, r)),
            _hint(view, r),
            open=len(described) <= 2,
        )
        for r in described
    ]
    return Section("Designs", blocks) if blocks else None


def _rate(result: ProblemResult, algorithm: str) -> TableCell:
    rate = result.summary[algorithm].feasibility_rate
    return TableCell(rate, f"{100 * rate:.4g}%", shade=0.8 * (rate - 1))


def _hint(view: View, result: ProblemResult) -> str:
    name, design = next(iter(result.designs.items()))
    if not design["feasible"]:
        return "no feasible design"
    value = number(design["objective"], ".7g").text
    return " ".join(filter(None, [value, result.unit, f"by {view.names[name]}"]))


def _blocks(view: View, result: ProblemResult) -> Iterator[Block]:
    best = next(iter(result.designs.values()))
    if best.get("drawing"):
        name = next(iter(result.designs))
        found = _hint(view, result) if best["feasible"] else f"infeasible, by {view.names[name]}"
        plot = StructurePlot(best["drawing"], Checks.of(best))
        yield Chart(
            f"structure {result.title}",
            f"{result.problem}: {found}",
            "The best design of the study. Width shows a member's size, and black markers the "
            f"supports. {plot.checks.caption}",
            lambda: plot,
            [result],
            detail=True,
        )
        yield from _further_views(result, best["drawing"])
    yield designs_table(result)


def designs_table(result: ProblemResult) -> ReportTable:
    """Return each algorithm's best design on a problem that has some, in their order."""
    best = _best(result)
    found_designs = list(result.designs.values())
    tightest = [tightest_constraint(design) for design in found_designs]
    columns = [_variables(design) for design in found_designs]
    rows: list[list[TableCell | str]] = [
        [variable, *(column.get(variable, number(None)) for column in columns)]
        for variable in best["variables"]
    ]
    objective = f"Objective ({result.unit})" if result.unit else "Objective"
    label = objective if result.measure == "error" else quantity(result)
    rows.append([label, *(_objective(result, name) for name in result.designs)])
    notes = []
    if result.constrained:
        notes.append("A feasible design stays so with the digits that are printed.")
    if best["constraints"] or not all(design["feasible"] for design in found_designs):
        rows += [
            ["Feasible", *("yes" if design["feasible"] else "no" for design in found_designs)],
            ["Violation", *(number(design["violation"], ".3g") for design in found_designs)],
            ["Largest constraint", *(number(value, ".3g") for _, value in tightest)],
        ]
    if largest := tightest_constraint(best)[0]:
        notes.append(f"A constraint holds at 0 or below. The best design's largest is: {largest}.")
    rows.append(["Seed", *(number(design["seed"], "d") for design in found_designs)])
    if not all(design["feasible"] for design in found_designs):
        notes.append("An algorithm that found no feasible design has its least violating one.")
    if result.optimum is not None:
        notes.append(f"The best known value is {result.optimum:.10g}.")
    title = f"Each algorithm's best design on {result.title}"
    return ReportTable(
        f"designs {result.title}", title, ["Variable", *result.designs], rows, notes, [result]
    )


def beats_best_known(result: ProblemResult, printed: str, is_error: bool = False) -> bool:
    """Say whether a printed result is better than the best known by more than its last digit."""
    if result.optimum is None:
        return False
    value = Decimal(printed)
    gain = -float(value) if is_error else result.optimum - float(value)
    gain = -gain if result.maximize and not is_error else gain
    return gain > max(10.0 ** int(value.as_tuple().exponent), 1e-9 * abs(result.optimum))


def _further_views(result: ProblemResult, drawing: Mapping[str, Any]) -> Iterator[Chart]:
    if can_be_numbered(drawing):
        yield Chart(
            f"numbering {result.title}",
            f"{result.problem}: nodes and members",
            "The names that the constraints use: those of nodes in boxes, and of members in blue. "
            "A low space truss is seen from above.",
            partial(Numbering, drawing),
            detail=True,
        )
    if drawing.get("modes"):
        yield Chart(
            f"modes {result.title}",
            f"{result.problem}: first modes of the best design",
            "The structure at rest is grey, and the size of a movement is arbitrary. Where two "
            "frequencies are equal, any mixture of their modes is a mode too.",
            partial(Modes, drawing),
            [result],
            detail=True,
        )


def _best(result: ProblemResult) -> Mapping[str, Any]:
    def order(design: Mapping[str, Any]) -> tuple[Any, ...]:
        return design_order({"design": design, "algorithm": "", "seed": 0}, result.maximize)

    return min(result.designs.values(), key=order)


def _objective(result: ProblemResult, algorithm: str) -> TableCell:
    design, best = result.designs[algorithm], _best(result)
    cell = number(design["objective"], ".7g")
    if not design["feasible"]:
        return cell._replace(marks=(INFEASIBLE_DESIGN,))
    marks = (BEYOND_OPTIMUM,) if result.summary[algorithm].beyond_optimum else ()
    return cell._replace(marks=marks, bold=design["objective"] == best["objective"])


def _variables(design: Mapping[str, Any]) -> dict[str, TableCell | str]:
    """Return the digits that the study found to be feasible, or else all of a feasible design's."""
    spec = "" if design["feasible"] and design["constraints"] else ".7g"
    cells: dict[str, TableCell | str] = {}
    for index, (name, value) in enumerate(design["variables"].items()):
        if isinstance(value, str):
            cells[name] = value
        elif "printed" in design:
            cells[name] = TableCell(value, design["printed"][index].removesuffix(".0"))
        else:
            cells[name] = number(value, spec)
    return cells


def tightest_constraint(design: Mapping[str, Any]) -> tuple[str, float | None]:
    """Return the constraint with the largest value; one that could not be computed comes first."""
    constraints = design["constraints"].items()
    return max(
        constraints, key=lambda g: float("inf") if g[1] is None else g[1], default=("", None)
    )
