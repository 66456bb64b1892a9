"""Which work goes where, and when. It is plain code that is told the time, so that a simulation
can drive it."""
