"""The help of ``optrial run``: its keys, and the sweeps that there are."""

from pathlib import Path

from pipeline.config.conf_files import description, sweeps

_USAGE = """\
Run a comparison of optimisation algorithms, from a sweep to a report.

Usage: optrial run +sweep=NAME_OR_FILE [key=value ...]
       optrial run STUDY_FOLDER [key=value ...]

  optrial run +sweep=quick
  optrial run +sweep=cec2017 algorithms=jade,mine.py:Mine dims=10 seeds=5

Keys, which override the sweep:
  algorithms=jade,mhde         ids (see optrial list), or FILE.py:Class
  algorithms=mine.py@previous  the version of that file which the study ran before
  problems=cec2017,truss/10    ids, suites, FILE.py:name, or a truss or frame in YAML
  dims=10,30                   ignored by problems of fixed dimension
  seeds=5                      a count, a range such as 11..20, or a list
  budget=20000                 evaluations for a run, or a rule such as 10000xdim
  out=DIR                      the study folder; studies/NAME by default
  constraints=static           feasibility, multiplicative, static, dynamic or epsilon
  bounds_rule=reflect          clip, absorb, halfway, reflect or redraw, for all algorithms
  algorithm.jade.population=30 one algorithm's setting; a list of values makes a grid
  parts=table2                 only these parts of a sweep that has several
  shard=3/10                   only the third of ten parts of the runs; see optrial merge
  dry_run=true                 print the plan and its cost, and change nothing
  time_limit=600               seconds after which a run counts as failed
  fail_fast=true               stop at the first failed run
  verify=false                 do not evaluate the best points on your own problems again
  cluster.address=HOST:PORT    join a Ray cluster; also cluster.workers, cluster.threads
  cluster=serial               no Ray, for debugging
  tracking.uri=URL             an MLflow server or postgresql:// database; tracking=off for none
  tracking.detail=cells        log no single runs, for a server that cannot keep up
  report.control=NAME          the algorithm that the others are tested against
  report.signs=all_pairs       what signs and counts are adjusted for; or control, or none
  report.rivals=INPUT          also rank an input of stats, such as published:cec2017
  report.behaviour=true        replay each median run, and draw how it searched
  report.figures=summary       draw no figures of single problems; or all, or none

Running a command again computes only what is missing or failed.

Sweeps (your own go in ./conf/sweep/, or are named by path):"""

TUNING_USAGE = """\
Search each algorithm's settings with the same number of runs, and measure the gain.

Usage: optrial tune [+sweep=NAME_OR_FILE] [key=value ...]

  optrial tune algorithms=pso,de problems=cec2014 dims=10 budget=2000
  optrial run +sweep=studies/tune/tuned.yaml problems=cec2017 dims=10

It takes the keys of optrial run, in which seeds are those of the test, and also:
  tuning.runs=1000             the runs of each algorithm's search
  tuning.holdout=0.25          the share of problems kept for the test; a third by default
  tuning.seed=2                another search, with other problems held out

The hybrids and their main rivals have a space of their own. An entry of a sweep gives another:
  {id: mine.py:Mine, space: {population: {low: 4, high: 400, log: true}, rule: [best, rand]}}

Running a command again resumes it, and leads to the same choice."""


def usage(user_conf: Path) -> str:
    found = sweeps(user_conf)
    width = max(map(len, found), default=0)
    lines = (f"  {name:<{width}}  {description(path)}".rstrip() for name, path in found.items())
    return "\n".join([_USAGE, *lines])
