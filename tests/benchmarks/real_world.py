"""The CPU time of the real-world protocol for one algorithm, from one whole run on each problem."""

import time
from collections import Counter

from threadpoolctl import threadpool_limits

import optcore
from optcore.problems import suite_ids
from optcore.suites import SUITES

ALGORITHMS = ("de", "lshade")


def main() -> None:
    suite = SUITES["cec2020rw"]
    evaluations, minutes = Counter(), Counter()
    for id in suite_ids(suite.name):
        problem = optcore.get_problem(id)
        budget, groups = suite.budget(problem.dim), (problem.details.group, "all")
        evaluations.update(dict.fromkeys(groups, suite.runs * budget))
        for algorithm in ALGORITHMS:
            with threadpool_limits(1):
                optcore.minimize(problem, algorithm, 5000)  # compiles
                start = time.process_time()
                optcore.minimize(problem, algorithm, budget)
                spent = suite.runs * (time.process_time() - start) / 60
            minutes.update({(group, algorithm): spent for group in groups})
    print("| Problems | Million evaluations |", *(f"`{name}`, min |" for name in ALGORITHMS))
    print("| --- | ---: |", *("---: |" for _ in ALGORITHMS))
    for group in (*suite.groups, "all"):
        times = (f"{minutes[group, algorithm]:.1f} |" for algorithm in ALGORITHMS)
        print(f"| {group.capitalize()} | {evaluations[group] / 1e6:g} |", *times)


if __name__ == "__main__":
    main()
