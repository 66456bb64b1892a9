"""Proving that code spends the budget as one search."""

import numpy as np

from optcore.algorithms.adapters.spec import COMPETITION_CUBE, CodeRefusedError, Convention
from optcore.algorithms.adapters.trial.iterations import FEWEST, Cost, measure
from optcore.algorithms.adapters.trial.probes import Probe
from optcore.algorithms.adapters.trial.responses import share_above
from optcore.algorithms.adapters.trial.subject import Subject
from optcore.errors import ConfigError

_ITERATIONS = 24  # enough for most searches to leave the level of their start
_MOST_EVALUATIONS = 60_000
_RUNS_OF_AN_EXPERIMENT = 20  # Fewer may be the restarts of one method.
_FEWEST_OF_A_SEARCH = 10  # evaluations; code that stops sooner has no schedule, and is merely weak
_LEAST_SPENT, _MOST_PLANNED = 0.9, 2


def cost_of_iterations(subject: Subject, convention: Convention) -> tuple[Cost, int]:
    """Return what the iterations of one search cost, and how often the code would repeat that."""
    usual = convention.but(box=convention.box or COMPETITION_CUBE)

    def evaluations(count: int, most: int) -> int:
        run = subject.run_or_fail(usual, iterations=count, length=most, budget=most, rugged=True)
        return len(run.points)

    try:
        cost = measure(subject.setup.spec.name, evaluations, subject.budget, None)
    except CodeRefusedError:
        raise
    except ConfigError as error:
        raise CodeRefusedError(str(error), subject.setup.spec.origin) from None
    if not np.isfinite(cost.each) and cost.fewest == FEWEST:  # Repeats may be what costs so much.
        each = (evaluations(2 * FEWEST, 2 * cost.first) - cost.first) / FEWEST
        cost = cost._replace(each=each) if each > 0 else cost
    if subject.setup.one_search is False or not np.isfinite(cost.each):
        return cost, 1
    searches = _searches(subject, convention, cost)
    if searches == 1:
        return cost, 1
    if not subject.setup.one_search and searches < _RUNS_OF_AN_EXPERIMENT:
        subject.refuse(
            f"repeats its whole search about {searches} times, which would share the budget; set "
            "one_search=true to give it all to the first, or one_search=false if the restarts are "
            "part of the method"
        )
    return Cost(cost.fewest, round(cost.first / searches), cost.each / searches), searches


def _searches(subject: Subject, convention: Convention, cost: Cost) -> int:
    """Into how many equal parts fresh starts divide a run, whatever its count of iterations."""
    size = subject.setup.population or 10

    def parts(count: int, shown_by_levels: bool) -> int:
        total = cost.first + cost.each * (count - cost.fewest)
        length = max(min(int(0.75 * total) + 3 * size, _MOST_EVALUATIONS // 5), 1)
        run = subject.run(convention, iterations=count, length=length)
        if shown_by_levels:
            period = _period_of_levels(run, size)
        else:
            longer = subject.run(convention, iterations=2 * count, length=length)
            period = _restart_beside(longer, run, count)
        return round(total / period) if period else 1

    for shown_by_levels in (True, False):
        found = parts(_ITERATIONS, shown_by_levels)
        if found > 1 and abs(parts(2 * _ITERATIONS, shown_by_levels) - found) <= found / 10:
            return found
    return 1


def _restart_beside(longer: Probe, run: Probe, iterations: int) -> int | None:
    """Where a run starts afresh, while one that was the same until then goes on.

    That shows the end of a search without a schedule, however little it has gained.
    """
    shared = min(len(run.points), len(longer.points))
    differs = (run.points[:shared] != longer.points[:shared]).any(axis=1)
    if not differs.any():
        return None
    place = int(differs.argmax())
    size = max(place // (2 * iterations), 10)
    first, afresh, going_on = (
        run.landscape.heights(points[:size])
        for points in (run.points, run.points[place:], longer.points[place:])
    )
    is_fresh = share_above(afresh, going_on) > 0.7 and share_above(afresh, first) > 0.2
    return place if is_fresh else None


def _period_of_levels(run: Probe, size: int) -> int | None:
    """The evaluations after which a run regularly loses all its gain, in blocks of this size."""
    blocks = len(run.points) // size
    heights = run.landscape.heights(run.points[: blocks * size]).reshape(blocks, size)
    if blocks < 4:
        return None
    levels, best = np.median(heights, axis=1), np.minimum.accumulate(heights.min(axis=1))
    fresh = [
        block
        for block in range(2, blocks)
        if (reached := levels[block - 2 : block].min()) < 0.4 * levels[0]
        and levels[block] > max(0.25 * levels[0], 2.5 * reached)
        and heights[block].min() > 2 * best[block - 1]
    ]
    if not fresh:
        return None
    second, slack = 2 * fresh[0], 1 + fresh[0] / 8
    is_regular = second + slack >= blocks or any(abs(block - second) <= slack for block in fresh)
    return fresh[0] * size if is_regular else None


def refuse_fixed_length(subject: Subject, convention: Convention) -> None:
    """Refuse code whose runs have a length of their own, which is far from the budget."""
    setup, budget = subject.setup, subject.budget
    told = [p for p in setup.spec.parameters if setup.roles.get(p.name) == "budget"]
    is_told = setup.takes("iterations") or any(not p.suspect or p.place for p in told)
    is_free = setup.restart is not None or setup.spec.form == "ask_tell"
    if is_told or is_free or "budget" in setup.spec.implied:
        return
    length = min(10 * budget, _MOST_EVALUATIONS)
    first = subject.run_or_fail(convention, length=length, rugged=True)
    made = len(first.points)
    fits = _LEAST_SPENT * budget <= made <= _MOST_PLANNED * budget
    if first.was_cut or fits or made < _FEWEST_OF_A_SEARCH:
        return
    # A test of convergence would end a run on another problem at another time.
    other = subject.run_or_fail(convention, 2, length=length, upturned=True)
    if abs(len(other.points) - made) <= 0.2 * made:
        subject.refuse(
            f"makes about {made:,} evaluations whatever the budget, which is {budget:,}; name the "
            "argument that sets that, as in arguments={NAME: iterations}, or accept it with "
            "restart=true, which repeats a short run, or restart=false"
        )


def refuse_long_schedule(subject: Subject, convention: Convention, cost: Cost | None) -> None:
    """Refuse code that fails with few enough iterations for the budget, if their count matters."""
    if not cost or cost.fewest == FEWEST or cost.first <= _MOST_PLANNED * subject.budget:
        return
    least, more = (subject.run(convention, iterations=n * cost.fewest) for n in (1, 2))
    if not least.repeats(more):
        subject.refuse(
            f"fails with {cost.fewest // 2:,} iterations, and {cost.fewest:,} take {cost.first:,} "
            f"evaluations, so its schedule would not fit the budget of {subject.budget:,}; raise "
            "that, or choose the count, as in iterations=100"
        )


def refuse_stuck_count(subject: Subject, convention: Convention) -> None:
    """Refuse code that reads its budget, yet counts something else than its evaluations."""
    setup, length = subject.setup, subject.length
    told = [p for p in setup.spec.parameters if setup.roles.get(p.name) == "budget"]
    is_read = any(not p.suspect for p in told) and setup.spec.form != "ask_tell"
    if not is_read or setup.takes("iterations") or setup.restart is not None:
        return
    short = subject.run(convention, budget=length // 4)
    if not (short.was_cut and subject.run(convention, budget=length, length=5 * length).was_cut):
        return
    shortest = subject.run(convention, budget=FEWEST, length=5 * length)
    if not (shortest.was_cut or shortest.error):  # So it does end by that number.
        subject.refuse(
            f"makes many times more evaluations than the {told[0].word} that it is given; if that "
            f"counts its iterations, set arguments={{{told[0].word}: iterations}}"
        )
    if short.repeats(subject.run(convention)):
        subject.refuse(
            f"never reaches the {told[0].word} that it is given, so any schedule stands still; "
            "it may count evaluations inside its own objective. If it has no schedule, set "
            "restart=false"
        )
