"""What `evaluator(x)` costs on one point, beside the peers' bare calls.

Every side gets the same uniform points. Ours are evaluated inside a run, which tests them against
the box, counts and records them. minionpy gets lists, which it reads faster than arrays. The sides
take turns, and the least CPU time of each counts.
"""

import time
import timeit

import numpy as np

import optcore

DIM, POINTS, ROUNDS = 30, 300, 25


def seconds_each(call, points):
    start = time.process_time()
    for x in points:
        call(x)
    return (time.process_time() - start) / len(points)


def in_a_run(problem, work):
    """Return what `work(evaluator)` does, in a run whose budget it cannot spend."""
    returned = []

    class Timing(optcore.Algorithm):
        def search(self, evaluator, rng):
            returned.append(work(evaluator))

    optcore.minimize(problem, Timing, 10**9)
    return returned[0]


def beside(problem, peer, as_given):
    """Seconds a point: ours, our kernel's part of that, and the peer's."""
    rounds = np.random.default_rng(0).uniform(-100, 100, (ROUNDS, POINTS, DIM))

    kernel = problem.model.value_at(rounds[0, :1], None)

    def take_turns(evaluator):
        return [
            (
                seconds_each(evaluator, list(x)),
                timeit.timeit(kernel, timer=time.process_time, number=POINTS) / POINTS,
                seconds_each(peer, list(map(as_given, x))),
            )
            for x in rounds
        ]

    return np.min(in_a_run(problem, take_turns), axis=0)


def beside_the_peers():
    import minionpy
    import pygmo

    from optcore.problems import suite_ids

    def of_minionpy(number):
        return minionpy.CEC2017Functions(number, DIM), lambda x: [x.tolist()]

    def of_pygmo(number):
        return pygmo.problem(pygmo.cec2014(number, DIM)).fitness, np.asarray

    print(f"| One point, D = {DIM} | Peer | optrial, median µs | Its kernel", end="")
    print(" | Peer, median µs | Median ratio | Lowest ratio |\n|---|---|--:|--:|--:|--:|--:|")
    for year, name, peer in ((2017, "minionpy", of_minionpy), (2014, "pygmo", of_pygmo)):
        numbers = [int(id.split("/f")[1]) for id in suite_ids(f"cec{year}")]
        ours, kernel, theirs = 1e6 * np.transpose(
            [beside(optcore.get_problem(f"cec{year}/f{k}", DIM), *peer(k)) for k in numbers]
        )
        ratios = theirs / ours
        print(
            f"| CEC {year} | {name} | {np.median(ours):.2f} | {np.median(kernel):.2f}"
            f" | {np.median(theirs):.2f} | {np.median(ratios):.1f}"
            f" | {ratios.min():.1f} (f{numbers[ratios.argmin()]}) |"
        )


def figures():
    """Microseconds an evaluation, by the way in which points are handed over."""
    plain = optcore.Problem(lambda x: x[0] * x[1], [-5] * 10, [5] * 10, lambda x: [1 - x[0]])
    built_in = optcore.get_problem("cec2017/f5", DIM)

    def per_point(problem, *batch):
        shape = (POINTS, *batch, problem.dim)
        points = list(np.random.default_rng(0).uniform(problem.lower, problem.upper, shape))
        least = in_a_run(problem, lambda ask: min(seconds_each(ask, points) for _ in range(7)))
        return 1e6 * least / np.prod(batch)

    def shortest_run():
        return seconds_each(lambda seed: optcore.minimize(built_in, "de", 1, seed), range(50))

    def annealing():
        return seconds_each(lambda n: optcore.minimize(built_in, "annealing", n), [30_000]) / 30_000

    return {
        "A plain function with a constraint, one point a call": per_point(plain),
        "A plain function with a constraint, 100 points a call": per_point(plain, 100),
        f"CEC 2017 F5 at D = {DIM}, one point a call": per_point(built_in),
        f"CEC 2017 F5 at D = {DIM}, 100 points a call": per_point(built_in, 100),
        "Annealing on that function": 1e6 * min(annealing() for _ in range(3)),
        "A whole run of one evaluation": 1e6 * min(shortest_run() for _ in range(5)),
    }


if __name__ == "__main__":
    beside_the_peers()
    print("\n| Evaluation | µs |\n|---|--:|")
    for name, cost in figures().items():
        print(f"| {name} | {cost:.3g} |")
