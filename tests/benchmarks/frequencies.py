"""Trusses with frequency limits against one dense LAPACK eigen-solve per design.

The peer's matrices are assembled beforehand and not timed, it computes no vectors, and it is given
the quicker of the drivers for all roots and for the lowest few. Our time includes the assembly.
"""

import numpy as np
from scipy.linalg.lapack import dsygv, dsygvx
from threadpoolctl import threadpool_limits

import optcore
from optcore.problems import suite_ids
from tests.benchmarks.trusses import BATCH, microseconds
from tests.optcore.problems.test_truss_frequency import frequencies, matrices


def all_roots(pairs):
    return [dsygv(k, m, jobz="N", lwork=64 * len(k))[0][:3] for k, m in pairs]


def lowest_roots(pairs):
    return [dsygvx(k, m, jobz="N", range="I", iu=3, lwork=64 * len(k))[0][:3] for k, m in pairs]


def main() -> None:
    print(f"| Truss | LAPACK, µs | optrial in batches of {BATCH}, µs | Speed-up | One design, µs |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for id in suite_ids("truss_frequency"):
        problem = optcore.get_problem(id)
        X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (BATCH, problem.dim))
        with threadpool_limits(1):
            pairs = [tuple(map(np.asfortranarray, matrices(problem.model, x))) for x in X]
            for peer in (all_roots, lowest_roots):
                expected = np.sqrt(peer(pairs)) / (2 * np.pi)
                np.testing.assert_allclose(frequencies(problem.model, X, 3), expected, rtol=1e-7)
            lapack = min(microseconds(peer, pairs) for peer in (all_roots, lowest_roots))
            ours, single = microseconds(problem.evaluate, X), microseconds(problem.evaluate, X[:1])
        name = f"{id.partition('/')[2]}-bar"
        print(f"| {name} | {lapack:.1f} | {ours:.1f} | {lapack / ours:.1f}x | {single:.0f} |")


if __name__ == "__main__":
    main()
