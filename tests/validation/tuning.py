"""The tuner beside irace, random search and no tuning, on two scenarios.

    python -m tests.validation.tuning pso none racing random
    python -m tests.validation.tuning lshade irace --rscript PATH/Rscript

Every method gets 1,000 runs of 2,000 evaluations at D = 10. Its choice is scored by the mean of
log10(error + 1e-8) on other problems, with 40 new seeds. irace needs R with its package, version 4.
"""

import argparse
import json
import statistics
import subprocess
import time
from functools import cache

import numpy as np
from scipy.stats import rankdata

import optcore
from pipeline.tuning.built_in_spaces import SPACES
from pipeline.tuning.racing import Tuner
from pipeline.tuning.space import Range, SettingSpace

RUNS, BUDGET, DIM, TEST_SEEDS = 1000, 2000, 10, range(1, 41)
WHOLE = {"population", "memory"}
SCENARIOS = {
    "pso": (
        [f"cec2014/f{n}" for n in range(1, 23)],
        [f"cec2017/f{n}" for n in (1, *range(3, 21))],
    ),
    "lshade": (
        [f"cec2017/f{n}" for n in (1, *range(3, 21))],
        [f"cec2022/f{n}" for n in range(1, 13)],
    ),
}

# irace asks for each run on its standard output, and reads the error from its standard input.
IRACE = """
arguments <- commandArgs(TRUE)
answers <- file("stdin", "r")
say <- function(word, ...) { cat("\\n", word, ..., "\\n"); flush(stdout()) }
parameters <- irace::readParameters(text = arguments[1])
values <- function(settings) unlist(settings[parameters$names])
runner <- function(experiment, scenario) {
  say("RUN", experiment$instance, experiment$seed, values(experiment$configuration))
  list(cost = as.numeric(readLines(answers, 1)))
}
best <- irace::irace(list(
  parameters = parameters, targetRunner = runner, instances = seq_len(as.integer(arguments[2])),
  maxExperiments = as.integer(arguments[3]), seed = as.integer(arguments[4]), logFile = ""
))
say("BEST", values(best[1, ]))
"""


@cache
def problem(id):
    return optcore.get_problem(id, DIM)


def error(algorithm, settings, id, seed):
    built = optcore.get_algorithm(algorithm, **settings)
    return optcore.minimize(problem(id), built, budget=BUDGET, seed=seed).error


def space_of(algorithm):
    axes = SPACES[algorithm].items()
    return SettingSpace({name: Range(**axis, whole=name in WHOLE) for name, axis in axes})


def racing(algorithm, problems, repeat, _):
    defaults, started = optcore.get_algorithm(algorithm).settings(), time.process_time()
    tuner = Tuner(space_of(algorithm), defaults, len(problems), RUNS, repeat)
    own = time.process_time() - started
    while tuner.heats:
        scores = []
        for heat in tuner.heats:
            id, seed = problems[heat.problem], 10**6 * repeat + heat.number
            scores.append([(0, error(algorithm, tuner.tried[n], id, seed)) for n in heat.entrants])
        started = time.process_time()
        tuner.tell(scores)
        own += time.process_time() - started
    print(f"  the tuner took {1000 * own / RUNS:.2f} ms a run")
    return tuner.tried[tuner.chosen]


def random_search(algorithm, problems, repeat, _):
    space, rng = space_of(algorithm), np.random.default_rng(repeat)
    field = list(map(space.settings, rng.random((RUNS // len(problems), len(space)))))
    errors = [[error(algorithm, each, id, 10**6 * repeat) for each in field] for id in problems]
    return field[rankdata(errors, axis=1).mean(axis=0).argmin()]


def irace(algorithm, problems, repeat, rscript):
    space = space_of(algorithm)
    table = "\n".join(
        f'{name} "" {"i" if axis.whole else "r"}{",log" if axis.log else ""} '
        f"({axis.low}, {axis.high})"
        for name, axis in space.axes.items()
    )
    command = [rscript, "-e", IRACE, table, str(len(problems)), str(RUNS), str(repeat)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:
        for word, *numbers in filter(None, map(str.split, r.stdout)):
            if word not in ("RUN", "BEST"):
                continue
            settings = dict(zip(space.axes, map(float, numbers[-len(space) :]), strict=True))
            if word == "BEST":
                return settings
            id, seed = problems[int(numbers[0]) - 1], int(numbers[1])
            print(repr(float(error(algorithm, settings, id, seed))), file=r.stdin, flush=True)
    raise RuntimeError("irace ended without a choice")


METHODS = {"none": lambda *_: {}, "racing": racing, "random": random_search, "irace": irace}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", choices=SCENARIOS)
    parser.add_argument("methods", nargs="+", choices=METHODS)
    parser.add_argument("--rscript", default="Rscript")
    options = parser.parse_args()
    algorithm, (training, test) = options.scenario, SCENARIOS[options.scenario]
    for method in options.methods:
        scores = []
        for repeat in range(1, 2 if method == "none" else 11):
            settings = METHODS[method](algorithm, training, repeat, options.rscript)
            errors = [error(algorithm, settings, id, seed) for id in test for seed in TEST_SEEDS]
            scores.append(float(np.log10(np.add(errors, 1e-8)).mean()))
            print(f"  {method} {repeat}: {scores[-1]:.3f} {json.dumps(settings)}", flush=True)
        spread = f"{min(scores):.3f} to {max(scores):.3f}"
        print(
            f"{algorithm}, {method}: median {statistics.median(scores):.3f}, {spread}", flush=True
        )


if __name__ == "__main__":
    main()
