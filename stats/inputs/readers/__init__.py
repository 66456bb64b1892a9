"""A reader for each kind of input: studies, tables, CEC result files and logs."""
