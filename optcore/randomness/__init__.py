"""The global random generators, which a run seeds and restores for other people's code."""
