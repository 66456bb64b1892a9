# The ablation of the six hybrids on the 17 constrained engineering design problems.
defaults: [ablation, _self_]
problems: [design]
dims: null
seeds: 30
