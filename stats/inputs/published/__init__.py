"""The input `published:SUITE[/ENTRY]`: summary figures of the entries of the CEC competitions.

Each CSV file here has a row for each entry and problem. `best` to `std` describe the feasible runs,
and `step` is what the last digit that the entry reported is worth in its mean. `violation` and
`violation_std` describe the infeasible runs. `competitions.py` credits the sources.
"""
