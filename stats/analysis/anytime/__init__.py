"""Comparing the algorithms at every budget, and by the evaluations that a target takes."""
