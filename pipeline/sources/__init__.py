"""The sources and settings that a study keeps in its folder, and how they are used again."""
