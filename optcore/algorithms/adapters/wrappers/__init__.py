"""Writing the wrappers of `optrial wrap`, one module for each language."""
