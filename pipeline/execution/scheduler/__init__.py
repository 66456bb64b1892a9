"""Deciding which work goes to which node, and when.

This code uses neither Ray nor the store, and is told the time, so a simulation can drive it.
"""
