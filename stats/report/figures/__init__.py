"""Figures, for the report and the paper.

A plot is plain data with a method `draw(axes)`; see `plot.Plot`. `curves`, `distributions`,
`ranks`, `setting_effects` and `structure` make plots from an Analysis, and `canvas` lays them out
as the report's files.
"""
