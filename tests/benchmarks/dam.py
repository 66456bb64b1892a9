"""The dam's analysis, on one thread.

The designs are random, but with no downstream radius above its upstream one, and those too thin to
be analysed are left out.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import optcore

BATCHES = (50, 1)


def microseconds(problem, X):
    """Return the CPU time per design of the fastest call in a second."""
    fastest, end = np.inf, time.process_time() + 1
    while (start := time.process_time()) < end:
        problem.evaluate(X)
        fastest = min(fastest, time.process_time() - start)
    return 1e6 * fastest / len(X)


def figures():
    problem = optcore.get_problem("dam/morrow_point")
    X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (100, problem.dim))
    X[:, 12:18] = np.minimum(X[:, 6:12], X[:, 12:18])
    X = X[problem.evaluate(X).g[:, -1] != 1]
    with threadpool_limits(1):
        return {size: microseconds(problem, X[:size]) for size in BATCHES}


if __name__ == "__main__":
    print("| Designs in a batch | µs a design |\n| --: | --: |")
    for size, cost in figures().items():
        print(f"| {size} | {cost:,.0f} |")
