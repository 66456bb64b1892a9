"""Finding the modules that a user's file imports, and importing them from its bundle."""
