"""Joining the folders of shards, or of jobs with different seeds, into one study.

All that it needs is in the folders. It runs no code of the user's and changes no input.
"""
