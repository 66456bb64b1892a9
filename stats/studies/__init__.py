"""Turning a study folder, whole or while it still runs, into a dataset."""
