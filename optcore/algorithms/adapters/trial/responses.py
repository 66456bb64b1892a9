"""How a search responds to its values: their sign, their size, and constraints."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

import numpy as np

from optcore.algorithms.adapters.spec import Convention
from optcore.algorithms.adapters.trial.probes import Probe
from optcore.algorithms.adapters.trial.subject import Subject
from optcore.jit import Array

Response = Literal["follows", "opposes", "perhaps opposes", "unclear", "ignores"]
Pair = Callable[[int, int], tuple[Array, Array]]
"""For a seed and a length: where a search ends when it is led down some measure, and when up."""

_SEEDS, _FEWEST_POINTS = 6, 3
# Each floor, with a range of values below it. Entries of CEC 2017 and 2022 stop at 100 and 300.
_FLOORS = ((0.0, -50_000.0, 40_000.0), (100.0, 1.0, 98.0), (300.0, 101.0, 198.0))


def response(pair: Pair, lengths: Sequence[int], first_seed: int = 1) -> Response:
    """Say whether a search goes where it is led.

    The runs of a pair share their seed, so any bias of the search's own cancels, and one that
    ignores the lead repeats itself. Only ranks count, so small steps tell as much as large ones.
    """
    found: Response = "ignores"
    for length in lengths:
        shares: list[float] = []
        for seed in range(first_seed, first_seed + _SEEDS):
            down, up = pair(seed, length)
            if len(down) < _FEWEST_POINTS or np.array_equal(down, up):
                break
            shares.append(share_above(down, up))
            found, count = "unclear", len(shares)
            if max(shares) < (0.2 if count == 1 else 0.45):
                return "follows"
            if (count >= 5 and min(shares) > 0.8) or (count == _SEEDS and min(shares) > 0.52):
                return "opposes"
            if sum(share <= 0.5 for share in shares) > 1:
                break
        else:
            if np.mean(shares) > 0.6:
                found = "perhaps opposes"
    return found


def share_above(first: Array, second: Array) -> float:
    """Return the chance that one of the first values exceeds one of the second; a tie is half."""
    ordered = np.sort(second)
    ranks = np.searchsorted(ordered, first, "left") + np.searchsorted(ordered, first, "right")
    return float(ranks.mean()) / (2 * len(second))


def response_to_values(
    subject: Subject, convention: Convention, first_seed: int = 1, **shape: Any
) -> Response:
    """Say whether a search seeks low values.

    A short run counts only if it nears the bottom. It may otherwise be a single generation, which
    can spend most of its points on its worst members, as that of the firefly algorithm does.
    """

    def pair(seed: int, length: int) -> tuple[Array, Array]:
        bowl = subject.run_or_fail(convention, seed, length=length, **shape)
        hill = subject.run_or_fail(convention, seed, length=length, upturned=True, **shape)
        return bowl.landscape.heights(bowl.later), hill.landscape.heights(hill.later)

    short = (
        subject.run_or_fail(convention, first_seed, upturned=u, **shape) for u in (False, True)
    )
    lengths = subject.lengths if any(run.nears_bottom for run in short) else subject.lengths[-1:]
    return response(pair, lengths, first_seed)


def with_sign(subject: Subject, convention: Convention) -> tuple[Convention, bool]:
    """Return the convention under which the code descends, and whether its values matter to it."""
    stated = subject.setup.maximises
    if stated is not None:
        return _turned(subject, convention) if stated else convention, True
    found = response_to_values(subject, convention)
    if found == "opposes":
        turned = _turned(subject, convention)
        if response_to_values(subject, turned, first_seed=1 + _SEEDS) == "follows":
            return turned, True
    if found in ("opposes", "perhaps opposes"):
        subject.refuse(
            "seems to seek high values, but not clearly; set maximises=true or maximises=false"
        )
    return convention, found != "ignores"


def _turned(subject: Subject, convention: Convention) -> Convention:
    """A roulette wheel needs positive values. Any other maximiser does as well with -f."""
    negated, inverted = convention.but(values="negated"), convention.but(values="inverted")
    seeds = (1, 2)
    if all(subject.run(inverted, seed).error is None for seed in seeds) and all(
        _is_spoilt(subject.run(negated, seed), subject.run(inverted, seed)) for seed in seeds
    ):
        return inverted
    return negated


def with_floor(subject: Subject, convention: Convention) -> Convention:
    """Return the convention with the value below which the code stops, fails or loses its way."""
    if convention.values != "plain":
        return convention
    found = None
    for floor, least, span in _FLOORS:
        if not all(
            _is_spoilt(
                subject.run(convention, seed, least=least, span=span), subject.run(convention, seed)
            )
            for seed in (1, 2, 3)
        ):
            break
        found = floor
    return convention.but(floor=found)


def _is_spoilt(run: Probe, usual: Probe) -> bool:
    if usual.error:
        return False
    if run.error or 2 * len(run.points) < len(usual.points):
        return True
    return usual.progress > 0.3 and run.progress < usual.progress / 2


def response_to_constraints(
    run: Callable[[int, int, int], Probe], lengths: Sequence[int]
) -> Response:
    """Say whether a search seeks g <= 0. `run` takes a seed, a length and the feasible side."""

    def pair(seed: int, length: int) -> tuple[Array, Array]:
        low, high = run(seed, length, -1), run(seed, length, 1)
        if error := low.error or high.error:
            raise error
        return low.landscape.tilts(low.later), high.landscape.tilts(high.later)

    return response(pair, lengths)


def with_constraints(subject: Subject, convention: Convention, forms: Iterable[str]) -> Convention:
    """Return the convention for a constrained problem, under which the code heeds what it gets."""
    setup, errors = subject.setup, []
    asks = setup.takes("constraints", "equalities") or subject.run(convention).observed.constraints
    if setup.own_constraints is False or not asks:
        return convention
    for form in dict.fromkeys([convention.constraint_form, *forms]):
        is_signed = form in ("pair", "transposed") or setup.takes("equalities")
        own = convention.but(constraint_form=form, constraints="signed" if is_signed else "folded")

        def run(seed: int, length: int, side: int, own: Convention = own) -> Probe:
            return subject.run(own, seed, length=length, side=side)

        try:
            found = response_to_constraints(run, subject.lengths)
        except (Exception, SystemExit) as error:
            errors.append(error)
            continue
        if found == "opposes":
            return own.but(feasible_sign=-1)
        if found == "follows" or setup.own_constraints:
            return own
        if found == "ignores":
            return convention
        subject.refuse(
            "takes constraints, but does not clearly seek g <= 0 or g >= 0; set own_constraints="
            "true to give it g <= 0, or own_constraints=false for the study's constraint handler"
        )
    subject.fail(errors[0])
