# The components that each hybrid's paper claims, removed and alone, under the CEC 2017 protocol.
algorithms:
  - {id: hpsode, ablate: [differential, greedy, dynamic_inertia]}
  - {id: pgs_pso, ablate: [guide_selection, sharpening]}
  # Plain DE's F and CR take the place of the adaptive ones.
  - {id: mhde, ablate: {f: 0.5, cr: 0.9, wolf: false, fallback: false, m: 0, d_max: 0, division: false}}
  - {id: pso_grg, ablate: [grg]}
  - {id: pgp, ablate: [grg, pud]}
  - {id: jadegbo, ablate: [jade, gbo]}
problems: [cec2017]
dims: [30]
seeds: 51
budget: 10000 x dim
