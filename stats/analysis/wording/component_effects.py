"""What an ablation has found, in a few sentences for each algorithm."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from optcore.wording import counted, listed, span
from stats.analysis.across_problems.ablation import AblatedComponent, ComponentEffect
from stats.analysis.result import Analysis

_VERBS = {"helps": ("helps", "help"), "harms": ("harms", "harm")}


def component_findings(analysis: Analysis) -> Iterator[str]:
    for label, members in groupby(analysis.ablation, lambda component: component.algorithm):
        yield " ".join(_of_algorithm(analysis.names.get(label, label), list(members)))
    if any(_verdict_differs(effect, analysis) for effect in analysis.ablation_effects):
        yield (
            "Those effects are tested on the runs, and hold for these problems. The verdicts on "
            "pairs of algorithms differ, since they are adjusted for other comparisons"
            + (" and ask about problems in general." if len(analysis.problems) > 1 else ".")
        )


def _of_algorithm(name: str, components: Sequence[AblatedComponent]) -> Iterator[str]:
    removed = [effect for own in components if (effect := own.on("removed"))]
    alone = [effect for own in components if (effect := own.on("alone"))]
    if removed:
        counts = [effect.problems for effect in removed]
        where = counted(1, "problem") if max(counts) == 1 else f"{span(counts)} problems"
        yield f"In the ablation of {name} on {where}, {_outcomes(removed)}."
    if unknown := [own.component for own in components if not own.on("removed")]:
        yield f"There are no runs to compare {name} with and without {listed(unknown)}."
    if alone and len(components) > 1:
        yield f"Without the other components, {_outcomes(alone)}."
    exceptions = [
        f"{own.component} {direction} on the {listed(groups)} problems"
        for own in components
        for direction in _VERBS
        if direction != own.removed.effect and (groups := _groups(own, direction))
    ]
    if exceptions:
        yield f"By function group, in the whole algorithm, {'; '.join(exceptions)}."


def _outcomes(effects: Sequence[ComponentEffect]) -> str:
    clauses = []
    for direction, verbs in _VERBS.items():
        if own := [e for e in effects if e.effect == direction]:
            names = listed(f"{e.component} (A12 {e.mean_a12:.2f})" for e in own)
            clauses.append(f"{names} {verbs[len(own) > 1]}")
    if level := [e.component for e in effects if e.effect == "none" and not e.too_few_runs]:
        clauses.append(
            f"{listed(level)} {'have' if len(level) > 1 else 'has'} no significant effect"
        )
    if untestable := [e.component for e in effects if e.too_few_runs]:
        clauses.append(f"there are too few seeds to test {listed(untestable)}")
    return "; ".join(clauses)


def _groups(component: AblatedComponent, direction: str) -> list[str]:
    effects = (e for e in component.effects if e.contrast == "removed" and e.effect == direction)
    return [effect.group for effect in effects if effect.group]


def _verdict_differs(effect: ComponentEffect, analysis: Analysis) -> bool:
    """Say whether the report's verdict on the two variants is not what the ablation finds."""
    if effect.group or effect.variants not in analysis.decision.winners:
        return False
    better = dict(zip(_VERBS, effect.variants, strict=True)).get(effect.effect)
    return analysis.decision.winners[effect.variants] != better
