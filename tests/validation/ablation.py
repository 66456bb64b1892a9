"""How often an ablation errs, by simulation: python -m tests.validation.ablation [STUDIES]

Each study has three components, of which the last may have a planted effect. The runs are drawn,
and go through the report's own analysis from their places on.
"""

import math
import sys
from itertools import combinations
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy import special

from stats.analysis.across_problems.ablation import ablation
from stats.dataset import AlgorithmInfo, ProblemInfo
from tests.stats.datasets import GROUPS

ALPHA = 0.05


class Design(NamedTuple):
    """A kind of study.

    Attributes:
        paired: The correlation of the variants' runs under one seed.
        shared: That of the problems' runs under one seed. If not 0, they are seeded alike.
        solved: The share of the runs that tie for the best result, without an effect.
    """

    title: str
    problems: int
    seeds: int
    components: str = "abc"
    paired: float = 0.0
    shared: float = 0.0
    solved: float = 0.0


DESIGNS = (
    Design("One component", 1, 30, components="c"),
    Design("Independent runs", 1, 30),
    Design("Independent runs", 4, 10),
    Design("Four function groups", 29, 25),
    Design("Variants correlated by 0.8", 4, 25, paired=0.8),
    Design("Problems correlated by 0.8", 8, 25, shared=0.8),
    Design("Half of the runs tied", 4, 25, solved=0.5),
)


def variants(components):
    """The algorithms of an ablation of "A", each labelled with the components that it lacks."""
    sizes = {1, len(components) - 1, len(components)} - {0}
    sets = [list(off) for size in sorted(sizes) for off in combinations(components, size)]
    records = [{"of": "A", "components": list(components), "without": off} for off in sets]
    return (
        AlgorithmInfo("A"),
        *(AlgorithmInfo(f"A-{''.join(r['without'])}", ablation=r) for r in records),
    )


def simulated(design, rng, a12=0.5):
    """Return the components of one study, in which a run with c wins with the chance `a12`."""
    infos = variants(design.components)
    shape = design.problems, len(infos), design.seeds
    values = math.sqrt(1 - design.paired - design.shared) * rng.normal(size=shape)
    values += math.sqrt(design.paired) * rng.normal(size=(shape[0], 1, shape[2]))
    values += math.sqrt(design.shared) * rng.normal(size=(1, *shape[1:]))
    lacks = np.array(["c" in info.label for info in infos])[:, None]
    values += lacks * math.sqrt(2) * special.ndtri(a12)
    values = np.maximum(values, special.ndtri(design.solved))
    seeds, problems = list(map(str, range(design.seeds))), []
    for index, own in enumerate(values.tolist()):
        places = {
            info.label: dict(zip(seeds, runs, strict=True))
            for info, runs in zip(infos, own, strict=True)
        }
        info = ProblemInfo(
            f"f{index}",
            group=GROUPS[index % 4] if design.problems > 8 else None,
            seeded_as="custom" if design.shared else None,
        )
        runs = SimpleNamespace(places_by_run=places)
        problems.append(
            SimpleNamespace(info=info, runs=runs, tested=set(places), not_started=set())
        )
    return ablation(problems, SimpleNamespace(algorithms=infos), ALPHA)


def false_calls(design, studies, seed=0):
    """The shares of studies without any effect that call c, and that call any component."""
    rng = np.random.default_rng(seed)
    found = (simulated(design, rng) for _ in range(studies))
    called = np.array([[any(e.effect != "none" for e in c.effects) for c in own] for own in found])
    return called[:, -1].mean(), called.any(axis=1).mean()


def planted(design, studies, a12, seed=1):
    """The shares of studies that find c, that call another, and whose interval holds the truth."""
    rng, rows = np.random.default_rng(seed), []
    truth = _with_ties(a12, design.solved)
    for _ in range(studies):
        *idle, real = simulated(design, rng, a12)
        low, high = real.on("removed").interval
        called = any(e.effect != "none" for component in idle for e in component.effects)
        rows.append((real.removed.effect == "helps", called, low <= truth <= high))
    return np.mean(rows, axis=0)


def _with_ties(a12, solved):
    """A12 once the best results tie, by integration over the quantiles of the runs with c."""
    shift, floor = math.sqrt(2) * special.ndtri(a12), special.ndtri(solved)
    own = special.ndtri((np.arange(100_000) + 0.5) / 100_000)
    tied = special.ndtr(floor - shift)
    return np.where(own <= floor, 1 - tied / 2, special.ndtr(shift - own)).mean()


def main(studies=2000):
    faults, slack = 0, 3 * math.sqrt(ALPHA * (1 - ALPHA))
    print(
        "Without an effect, c called and any called; at each A12, c found, another called, covered"
    )
    for design in DESIGNS:
        one, wrong = false_calls(design, studies)
        faults += wrong > ALPHA + slack / math.sqrt(studies)
        line = f"{design.title}, {design.problems} x {design.seeds}: {one:.1%} {wrong:.1%}"
        for a12 in 0.64, 0.8:
            found, called, covered = planted(design, studies // 4, a12)
            faults += max(called, 1 - covered) > ALPHA + slack / math.sqrt(studies // 4)
            line += f"; {a12}: {found:.1%} {called:.1%} {covered:.1%}"
        print(line, flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
