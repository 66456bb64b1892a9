"""Runs on slow models: their evaluations are logged, replayed and shared with idle workers."""
