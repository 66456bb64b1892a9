# For `optrial tune`: the six hybrids and their parents on CEC 2006, to be compared on the design problems.
defaults: [parents, _self_]
# Those without equalities, which no design problem has, and not g02, which is Keane's bump.
problems: [
  cec2006/g01, cec2006/g04, cec2006/g06, cec2006/g07, cec2006/g08, cec2006/g09,
  cec2006/g10, cec2006/g12, cec2006/g16, cec2006/g18, cec2006/g19, cec2006/g24]
dims: null
