"""Recording the modules, packages and data files that a user's code uses while it runs."""
