# The benchmark trusses.
problems: [truss]
