"""What a worker does: compute one task after another. It never touches the store."""
