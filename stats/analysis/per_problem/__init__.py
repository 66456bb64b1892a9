"""Comparing the algorithms on one problem: summaries, tests, convergence and targets reached."""
