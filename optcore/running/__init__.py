"""What a run does around its search: before it starts, while it prints, and after it ends."""
