"""What a study gives its user beside the report: ``runs.csv``, ``designs.json``, a DataFrame."""
