"""Reading tables: a format gives a grid, a layout says what each cell is, and `apply` reads it.

Nothing here proposes a layout. That is the work of `stats.inputs.infer`.
"""
