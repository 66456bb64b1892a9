"""Using a study from its folder alone: resuming, replaying, packing and verifying it."""
