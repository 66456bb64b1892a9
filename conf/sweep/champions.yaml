# The six hybrids against the winners of CEC 2024 and of the real-world competition of CEC 2020.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, lsrtde, colshade]
parts:
  cec2017: {problems: [cec2017], dims: [30], seeds: 51, budget: 10000 x dim}
  mechanical:
    problems: [cec2020rw_mechanical]
    seeds: 25
    budget: {
      2: 100000, 3: 100000, 4: 100000, 5: 100000, 7: 100000, 9: 100000, 10: 100000,
      14: 200000, 22: 200000, 30: 200000}
  trusses: {problems: [truss_frequency], seeds: 20, budget: 20000}
