"""What each component of an algorithm does: when it is removed from the whole, and alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from stats.analysis.across_problems.paired_a12 import MeanA12, PairedRuns, mean_a12
from stats.analysis.audit.copied_runs import deterministic_by_design
from stats.analysis.json_data import NOT_IN_JSON
from stats.analysis.p_values import holm
from stats.analysis.per_problem.comparison import ProblemResult
from stats.analysis.samples import in_order
from stats.dataset import AlgorithmInfo, Dataset

Direction = Literal["helps", "harms", "none"]
Contrast = Literal["removed", "alone"]
_Pair = tuple[str, str]  # the labels of the variants with a component and without it


@dataclass(frozen=True)
class ComponentEffect:
    """One comparison of the variants with and without a component, on some problems.

    Attributes:
        algorithm: The label of the whole algorithm.
        contrast: "removed" sets the whole against the whole less the component, and "alone" sets
            the component by itself against the variant with none.
        group: The problems' function group, or None for all of them.
        variants: The labels of the variant with the component and of that without it.
        problems: The number of problems on which both have runs.
        ahead: On how many of them A12 is above one half.
        behind: On how many it is below.
        mean_a12: The chance that a run with the component beats one without.
        interval: The confidence interval of that chance, which is not adjusted.
        p_adjusted: Holm's, over all the comparisons of this algorithm. It decides `effect`.
        too_few_runs: Even a win under every seed would not be significant.
    """

    algorithm: str
    component: str
    contrast: Contrast
    group: str | None
    variants: tuple[str, str]
    problems: int
    ahead: int
    behind: int
    mean_a12: float
    interval: tuple[float, float]
    p: float
    p_adjusted: float
    effect: Direction
    too_few_runs: bool = field(metadata=NOT_IN_JSON)


@dataclass(frozen=True)
class OverallEffect:
    """A comparison on all problems. Its numbers are None if a variant has no runs to compare."""

    mean_a12: float | None = None
    p_adjusted: float | None = None
    effect: Direction = "none"


@dataclass(frozen=True)
class AblatedComponent:
    """A component's effect on all problems, and in `effects` all that is known of it."""

    algorithm: str
    component: str
    removed: OverallEffect
    alone: OverallEffect
    effects: list[ComponentEffect] = field(metadata=NOT_IN_JSON)

    def on(self, contrast: Contrast, group: str | None = None) -> ComponentEffect | None:
        return next((e for e in self.effects if (e.contrast, e.group) == (contrast, group)), None)


def ablation(
    problems: Sequence[ProblemResult], dataset: Dataset, alpha: float
) -> list[AblatedComponent]:
    """Return the components of each ablated algorithm, in the order of its entry."""
    variants = defaultdict(list)
    for info in dataset.algorithms:
        if info.ablation:
            variants[info.ablation["of"]].append(info)
    fixed = {info.label for info in dataset.algorithms if deterministic_by_design(info)}
    return [
        component
        for whole in in_order(variants)
        for component in _components(whole, variants[whole], problems, fixed, alpha)
    ]


def _components(
    whole: str,
    variants: Sequence[AlgorithmInfo],
    problems: Sequence[ProblemResult],
    deterministic: set[str],
    alpha: float,
) -> Iterator[AblatedComponent]:
    lists = sorted((info.ablation["components"] for info in variants), key=lambda c: (-len(c), c))
    names = list(dict.fromkeys(name for own in lists for name in own))
    pairs = _pairs(whole, variants, names)
    runs = {
        (pair, group): own
        for pair in dict.fromkeys(pairs.values())
        for group, own in _by_group(pair, problems, deterministic.issuperset(pair)).items()
    }
    tests: dict[tuple[_Pair, str | None], MeanA12] = {
        key: mean_a12(own, alpha) for key, own in runs.items()
    }
    adjusted = dict(zip(tests, holm([test.p for test in tests.values()]), strict=True))
    effects = defaultdict(list)
    for (name, contrast), pair in pairs.items():
        for key in (key for key in tests if key[0] == pair):
            test, leads = tests[key], [own.lead for own in runs[key]]
            direction: Direction = "helps" if test.value > 0.5 else "harms"
            significant = adjusted[key] < alpha
            effects[name].append(
                ComponentEffect(
                    algorithm=whole,
                    component=name,
                    contrast=contrast,
                    group=key[1],
                    variants=pair,
                    problems=len(leads),
                    ahead=sum(lead > 0 for lead in leads),
                    behind=sum(lead < 0 for lead in leads),
                    mean_a12=test.value,
                    interval=test.interval,
                    p=test.p,
                    p_adjusted=adjusted[key],
                    effect=direction if significant else "none",
                    too_few_runs=not significant and test.least_p * len(tests) >= alpha,
                )
            )
    for name in names:
        overall = {
            own.contrast: OverallEffect(own.mean_a12, own.p_adjusted, own.effect)
            for own in effects[name]
            if own.group is None
        }
        unknown = OverallEffect()
        removed, alone = overall.get("removed", unknown), overall.get("alone", unknown)
        yield AblatedComponent(whole, name, removed, alone, effects[name])


def _pairs(
    whole: str, variants: Sequence[AlgorithmInfo], names: Sequence[str]
) -> dict[tuple[str, Contrast], _Pair]:
    """Return the two variants of each comparison, if both are among the results."""
    labels = {frozenset(info.ablation["without"]): info.label for info in variants}
    labels[frozenset()] = whole
    contrasts: dict[Contrast, frozenset[str]] = {"removed": frozenset(), "alone": frozenset(names)}
    return {
        (name, contrast): (labels[off - {name}], labels[off | {name}])
        for name in names
        for contrast, off in contrasts.items()
        if off - {name} in labels and off | {name} in labels
    }


def _by_group(
    pair: _Pair, problems: Sequence[ProblemResult], deterministic: bool
) -> dict[str | None, list[PairedRuns]]:
    """Return the pair's runs on all problems, and on each function group that is not all."""
    groups: dict[str | None, list[PairedRuns]] = defaultdict(list)
    for result in problems:
        if runs := _paired(pair, result, deterministic):
            groups[None].append(runs)
            if result.info.group:
                groups[result.info.group].append(runs)
    return {
        name: own for name, own in groups.items() if name is None or len(own) < len(groups[None])
    }


def _paired(pair: _Pair, result: ProblemResult, deterministic: bool) -> PairedRuns | None:
    """Return the runs of the seeds that both have, unless one is untested on this problem."""
    if not result.tested.issuperset(pair) or result.not_started.intersection(pair):
        return None
    first, second = (result.runs.places_by_run[label] for label in pair)
    seeds = in_order(first.keys() & second.keys())[: 1 if deterministic else None]
    if not seeds:
        return None
    info = result.info
    streams = [(info.seeded_as or info.id or info.label, info.dim, seed) for seed in seeds]
    return PairedRuns.of(streams, *(np.array([own[s] for s in seeds]) for own in (first, second)))
