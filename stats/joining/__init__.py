"""Joining the runs of several inputs into one dataset."""
