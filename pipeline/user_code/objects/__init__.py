"""Algorithms and problems that are Python objects. Each becomes a file, and travels as one."""
