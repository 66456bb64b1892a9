"""The table of best designs, with columns from the literature that are recomputed and marked."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from optcore.errors import ConfigError
from optcore.wording import listed
from stats.analysis.per_problem.comparison import ProblemResult
from stats.errors import InputError
from stats.paper.exhibit import checked_mapping
from stats.paper.material import Material
from stats.paper.study_code import RecomputedDesign
from stats.report.sections.designs import (
    BEATS_BEST_KNOWN,
    INFEASIBLE_DESIGN,
    beats_best_known,
    designs_table,
    tightest_constraint,
)
from stats.report.table import Mark, ReportTable, TableCell, number

_ROUNDED = Mark("†", "infeasible as printed, which the rounding of its last digits may explain")


class _Quotation(NamedTuple):
    """What a source prints of its best design. One of the two may be missing."""

    design: str | None
    objective: str | None


def designs(material: Material) -> list[ReportTable]:
    """Return a table for each problem that has designs."""
    results = [result for result in material.view.problems if result.designs]
    if not results:
        raise InputError(
            "these results have no designs; a study keeps them for problems that have constraints "
            "or are your own"
        )
    given = checked_mapping("literature", material.exhibit.options.get("literature"))
    if given and len(results) > 1:
        problems = listed((result.problem for result in results), 3)
        raise InputError(f"literature is about one problem; choose it with problems, of {problems}")
    literature = {source: _quotation(source, entry) for source, entry in given.items()}
    return [_table(material, r, literature or _quoted_in_sweep(material, r)) for r in results]


def _quotation(source: str, given: Any) -> _Quotation:
    entry = checked_mapping(f"literature: {source}", given, ("design", "objective"))
    design, objective = entry.get("design"), entry.get("objective")
    if design is None and objective is None:
        raise InputError(f"literature: {source} needs a design, an objective or both")
    if isinstance(design, dict):
        design = [f"{name}={value}" for name, value in design.items()]
    if isinstance(design, list):
        design = " ".join(map(str, design))
    try:
        if objective is not None and not Decimal(str(objective)).is_finite():
            raise InvalidOperation
    except InvalidOperation:
        raise InputError(f"literature: the objective of {source} is not a number") from None
    return _Quotation(*(None if each is None else str(each) for each in (design, objective)))


def _quoted_in_sweep(material: Material, result: ProblemResult) -> dict[str, _Quotation]:
    """Return the best values that the study's `report.published` quotes for other algorithms."""
    published = material.view.analysis.published
    return {
        figure.algorithm: _Quotation(None, figure.text)
        for figure in (published.quoted if published else [])
        if (figure.problem, figure.statistic) == (result.problem, "best")
        and figure.dim in (None, result.dim)
        and not (figure.errors or figure.objection)
    }


def _table(
    material: Material, result: ProblemResult, literature: Mapping[str, _Quotation]
) -> ReportTable:
    view, name = material.view, material.problem_name(result)
    result = replace(
        result, designs={a: result.designs[a] for a in view.on(result) if a in result.designs}
    )
    table = designs_table(result)
    table = table.named(view.names) if literature else table  # its headers are then not all labels
    variables = list(next(iter(result.designs.values()))["variables"])
    rows = [list(row) for row in table.rows]
    objectives = rows[len(variables)]
    for label, cell in zip(result.designs, table.cells()[len(variables)][1:], strict=True):
        material.numbers[label, name, "objective"] = cell.text
    facts = {str(row[0]): row for row in rows[len(variables) + 1 :]}
    facts = {key: facts[key] for key in ("Largest constraint", "Feasible") if key in facts}
    claims: list[TableCell | str] = ["Objective as printed", *[number(None)] * len(result.designs)]
    notes = list(table.notes)
    for source, quotation in literature.items():
        found = _recomputed(material, result, source, quotation)
        for index, variable in enumerate(variables):
            rows[index].append(_printed(found.printed[variable]) if found else number(None))
        column = _judged(result, found) if found else {}
        objectives.append(column.get("Objective", number(None)))
        for key, row in facts.items():
            row.append(column.get(key, number(None)))
        claims.append(_claim(result, quotation.objective))
        if found:
            material.numbers[source, name, "objective"] = column["Objective"].text
        if found and found.faults:
            faults = listed((f"{variable} is {why}" for variable, why in found.faults.items()), 3)
            notes.append(f"{source}: {faults}.")
    if any(quotation.design for quotation in literature.values()):
        notes.append("Designs from the literature are recomputed from their printed digits.")
    for index, variable in enumerate(variables):
        rows[index][0] = material.other_names.get(variable, variable)
    quoted = any(quotation.objective for quotation in literature.values())
    summary = [objectives, *([claims] if quoted else []), *facts.values()]
    return replace(
        table,
        title=f"Best designs: {name}",
        header=[*table.header, *literature],
        rows=[*rows[: len(variables)], *summary],
        notes=notes,
        totals=len(summary),
    )


def _recomputed(
    material: Material, result: ProblemResult, source: str, quotation: _Quotation
) -> RecomputedDesign | None:
    if quotation.design is None:
        return None
    try:
        return material.code.recompute(material.exhibit.studies, result.info, quotation.design)
    except ConfigError as error:
        raise InputError(f"literature: {source}: {error}") from error


def _judged(result: ProblemResult, found: RecomputedDesign) -> dict[str, TableCell]:
    design = found.design
    feasible = design["feasible"] and not found.faults
    objective = number(design["objective"], ".7g")
    marks = [] if feasible else [_ROUNDED if found.nearly_feasible else INFEASIBLE_DESIGN]
    if isinstance(objective.value, float) and beats_best_known(result, f"{objective.value:.6e}"):
        marks.append(BEATS_BEST_KNOWN)
    verdict = "yes" if feasible else "no"
    return {
        "Objective": objective._replace(marks=tuple(marks)),
        "Largest constraint": number(tightest_constraint(design)[1], ".3g"),
        "Feasible": TableCell(verdict, verdict),
    }


def _claim(result: ProblemResult, printed: str | None) -> TableCell:
    if printed is None:
        return number(None)
    marks = (BEATS_BEST_KNOWN,) if beats_best_known(result, printed) else ()
    return TableCell(float(printed), printed, marks)


def _printed(text: str) -> TableCell | str:
    try:
        return TableCell(float(text), text)
    except ValueError:  # the name of a section
        return text
