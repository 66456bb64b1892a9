"""Speed of `lsrtde` beside `minion:LSRTDE`, in whole runs over CEC 2017 at D = 30.

Both search the same functions through the same evaluator, and take turns on each. The stop at an
error of 1e-8 is switched off, and times are compared per evaluation.
"""

import dataclasses
import time

from threadpoolctl import threadpool_limits

import optcore

BUDGET = 300_000
SIDES = {
    "lsrtde": ("lsrtde", {}),
    "lsrtde, batch": ("lsrtde", {"update": "batch"}),
    "minion:LSRTDE": ("minion:LSRTDE", {}),
}


def main():
    seconds = dict.fromkeys(SIDES, 0.0)
    numbers = [1, *range(3, 31)]
    for number in numbers:
        problem = optcore.get_problem(f"cec2017/f{number}", 30)
        problem.details = dataclasses.replace(problem.details, stop_error=None)
        for side, (algorithm, settings) in SIDES.items():
            optcore.minimize(problem, algorithm, 2000, **settings)  # loads the kernels
            start = time.process_time()
            result = optcore.minimize(problem, algorithm, BUDGET, **settings)
            seconds[side] += (time.process_time() - start) / result.evaluations / len(numbers)
    print("| Algorithm | ns an evaluation | Times as fast as minion:LSRTDE |\n|---|---|---|")
    for side, each in seconds.items():
        print(f"| {side} | {1e9 * each:,.0f} | {seconds['minion:LSRTDE'] / each:.1f} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
