"""Tuning: a search for each algorithm's settings, and the study that measures the gain.

`racing` and `surrogate` decide, from results alone. `search` has their runs computed.
"""
