"""A paper's exhibits: the report's tables and figures, chosen in paper.yaml and fitted to print."""
