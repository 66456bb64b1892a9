"""The deciding basis of every ranking: the rank that a run can expect among one run of each."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations

from stats.analysis.samples import in_order

Leads = Mapping[tuple[str, str], float]
"""For each pair in natural order, the first one's A12 less one half."""


def mean_run_ranks(problems: Sequence[Leads], names: Iterable[str]) -> dict[str, float]:
    """Return each algorithm's mean rank of a run over the problems, lowest first."""
    if not problems:
        return {}
    ahead = dict.fromkeys(in_order(names), 0.0)
    for a, b in combinations(ahead, 2):
        lead = math.fsum(leads[a, b] for leads in problems) / len(problems)
        ahead[a] += lead
        ahead[b] -= lead
    ranks = {name: round((len(ahead) + 1) / 2 - lead, 12) for name, lead in ahead.items()}
    return dict(sorted(ranks.items(), key=lambda entry: entry[1]))


def placed(ranks: Mapping[str, float], feasible: Collection[str]) -> dict[str, int]:
    """Return the places by these ranks, best first, with equal ranks sharing a place.

    Small violations can earn the lowest rank, but they solve nothing. So the algorithms that have
    a `feasible` run take their places before all that have none.
    """
    keys = {name: (name not in feasible, rank) for name, rank in ranks.items()}
    ordered = sorted(keys.values())
    return {name: ordered.index(keys[name]) + 1 for name in sorted(keys, key=keys.__getitem__)}


def sharing_first(places: Mapping[str, int], ties: Collection[tuple[str, str]]) -> dict[str, int]:
    """Return one problem's places, with the next ones in first place as long as they tie with it.

    A printed mean leads a weak third by less than runs do, which must not break such a tie.
    """
    first = in_first_place(places)
    for place in sorted(set(places.values()) - {1}):
        group = [name for name in places if places[name] == place]
        if not all((a, b) in ties or (b, a) in ties for a in first for b in group):
            break
        first += group
    return {name: 1 if name in first else place for name, place in places.items()}


def in_first_place(places: Mapping[str, int]) -> list[str]:
    return [name for name, place in places.items() if place == 1]
