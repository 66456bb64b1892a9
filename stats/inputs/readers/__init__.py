"""A reader for each kind of outside input: tables, CEC result files and logs."""
