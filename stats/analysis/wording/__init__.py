"""The analysis in words: findings, caveats, special cases and the algorithms' names."""
