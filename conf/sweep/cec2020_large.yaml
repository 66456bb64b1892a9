# CEC 2020 at the dimensions that its code has, but its competition did not use.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, jade, lshade]
problems: [cec2020]
dims: [30, 50, 100]
seeds: 30
budget: 10000 x dim
