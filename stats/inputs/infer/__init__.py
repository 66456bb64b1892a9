"""Proposing the layout of a table where well-known names establish one, and asking otherwise.

`split` finds the tables in a grid, and `choose` those that hold results. `steps` completes a
layout with `keys`, `values`, `rows` and `sense`. The signs in `doubts` raise questions, and
`propose` lists the layouts that a question offers.
"""
