# For `optrial tune`: the six hybrids and their parents on CEC 2014, to be compared on CEC 2017.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, gwo, jade, gbo]
problems: [cec2014]
dims: [30]
seeds: 5
budget: 10000 x dim
