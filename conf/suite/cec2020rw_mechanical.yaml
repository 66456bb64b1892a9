# The 19 mechanical design problems of the CEC 2020 real-world set, RC15 to RC33.
problems: [
  cec2020rw/f15, cec2020rw/f16, cec2020rw/f17, cec2020rw/f18, cec2020rw/f19, cec2020rw/f20, cec2020rw/f21,
  cec2020rw/f22, cec2020rw/f23, cec2020rw/f24, cec2020rw/f25, cec2020rw/f26, cec2020rw/f27, cec2020rw/f28,
  cec2020rw/f29, cec2020rw/f30, cec2020rw/f31, cec2020rw/f32, cec2020rw/f33]
