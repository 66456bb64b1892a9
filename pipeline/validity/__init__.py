"""Which stored runs still count, why the others do not, and how they must be made again."""
