# Fitting the single-diode, double-diode and module models of solar cells to measurements.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, jade, lshade]
problems: [pv]
seeds: 30
budget: 50000
