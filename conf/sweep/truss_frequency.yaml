# Least-mass trusses of 10 to 200 bars, with limits on their natural frequencies.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, jade, lshade]
problems: [truss_frequency]
seeds: 20
budget: 20000
