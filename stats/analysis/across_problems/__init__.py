"""Comparing the algorithms over many problems: ranks, the deciding test and its breakdowns."""
