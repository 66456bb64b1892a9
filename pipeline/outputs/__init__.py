"""What a study gives its user: the report, ``runs.csv``, ``designs.json``, a DataFrame."""
