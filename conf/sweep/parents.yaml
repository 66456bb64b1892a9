# For `optrial tune`: the six hybrids and their parents on CEC 2014, to be compared on CEC 2017.
algorithms: [hpsode, pgs_pso, mhde, pso_grg, pgp, jadegbo, pso, de, gwo, jade, gbo]
# F23 to F30 have a component's optimum at the origin, to which a search would fit the settings.
problems: [
  cec2014/f1, cec2014/f2, cec2014/f3, cec2014/f4, cec2014/f5, cec2014/f6, cec2014/f7, cec2014/f8,
  cec2014/f9, cec2014/f10, cec2014/f11, cec2014/f12, cec2014/f13, cec2014/f14, cec2014/f15,
  cec2014/f16, cec2014/f17, cec2014/f18, cec2014/f19, cec2014/f20, cec2014/f21, cec2014/f22]
dims: [30]
seeds: 5
budget: 10000 x dim
