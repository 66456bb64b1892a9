# The official protocol for the 57 real-world constrained problems of CEC 2020.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, jade, lshade]
problems: [cec2020rw]
seeds: 25
budget: {
  2: 100000, 3: 100000, 4: 100000, 5: 100000, 6: 100000, 7: 100000, 9: 100000, 10: 100000,
  11: 200000, 14: 200000, 22: 200000, 25: 200000, 30: 200000,
  38: 400000, 48: 400000,
  59: 800000, 64: 800000, 74: 800000, 76: 800000, 86: 800000, 118: 800000, 126: 800000,
  153: 1000000, 158: 1000000}
