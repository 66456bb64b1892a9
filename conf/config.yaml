# Every key of a study, with its default. A sweep overrides these; the command line overrides both.
defaults:
  - _self_
  - cluster: embedded
  - tracking: embedded

name: null                # the sweep's file name, unless given
out: null                 # studies/<name>, unless given

algorithms: null
problems: null
dims: null                # ignored by problems of fixed dimension
seeds: 25                 # a count (1 to n), a range such as 11..20, or a list
budget: 10000 x dim
constraints: feasibility
bounds_rule: null         # for every algorithm that has this setting; by default each has its own
parts: null               # named blocks, each overriding the seven keys above
algorithm: {}             # settings by algorithm, as in algorithm.jade.population=30

shard: null               # 3/10 computes only the third of ten parts, for `optrial merge` to join
time_limit: null          # seconds for one run
fail_fast: false
verify: true              # evaluate each run's best point on your own problems once more
dry_run: false

tuning:
  enabled: false          # `optrial tune` sets it
  runs: 1000              # for each algorithm's search
  seed: 1
  holdout: null           # the share of the problems that is kept out of the search; null is a third

report:
  enabled: true
  control: null
  alpha: 0.05
  signs: null             # what signs and counts are adjusted for: none, control or all_pairs; null is control if one is named, else all_pairs
  bias_audit: false
  figures: all            # or summary, without those of single problems; or none
  pdf: false              # every figure as PDF too
  behaviour: false        # true replays each median run to draw how it searched; or keys, such as problems and panels
  rivals: []              # other inputs of stats to rank beside the study, such as published:cec2017
  published: null         # a paper's printed figures, as the files in conf/published give them
