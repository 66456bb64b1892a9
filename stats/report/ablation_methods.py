"""The sentences of the methods that say how algorithms were taken apart, and tested."""

from collections.abc import Iterator
from itertools import groupby

from optcore.wording import listed
from stats.analysis.result import Analysis


def ablation_methods(analysis: Analysis) -> Iterator[str]:
    """Yield nothing unless some algorithm was ablated."""
    if not analysis.ablation_effects:
        return
    ablated = (
        f"{analysis.names.get(label, label)} ({listed(own.component for own in components)})"
        for label, components in groupby(analysis.ablation, lambda own: own.algorithm)
    )
    yield (
        f"The components of {listed(ablated)} were ablated, with all other settings unchanged and "
        "the same seeds: each was removed from the whole algorithm, and added alone to the variant "
        "with none."
    )
    grouped = any(effect.group for effect in analysis.ablation_effects)
    yield (
        "A component's effect is the A12 of runs with it against runs without it, averaged over "
        f"the problems{', overall and by function group' if grouped else ''}. It was tested by a "
        "two-sided permutation test that exchanges the two runs of a seed, with Holm's adjustment "
        "over all comparisons of an algorithm, and its interval rests on the variance of DeLong et "
        "al. (1988). These take the problems as given."
    )
