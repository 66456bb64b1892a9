# The 23 functions of Yao, Liu and Lin (1999), the first 13 at D = 30.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, jade, lshade]
problems: [yao]
dims: [30]
seeds: 30
budget: 50000
