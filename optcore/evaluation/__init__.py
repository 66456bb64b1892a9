"""The parts of the evaluator: its accounts, its fast routes and its guard against a search."""
