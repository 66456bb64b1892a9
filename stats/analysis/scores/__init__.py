"""The scores that benchmark suites define for their own competitions."""
