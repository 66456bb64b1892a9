"""Short runs on problems of optrial's own, which prove how code is to be called."""
