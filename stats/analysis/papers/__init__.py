"""Comparing our runs with the figures that papers print."""
