# The benchmark steel frames.
problems: [frame]
