"""Tables of results: a format gives a grid, a layout says what each cell is, `apply` reads it.

`split` cuts a grid into tables. `infer` proposes a layout where well-known names establish one,
and otherwise raises a question. `collection` does this for all the tables of all the inputs.
"""
