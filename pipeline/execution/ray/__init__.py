"""All use of Ray. Only `launcher` runs in the driver; the rest is its child, the gateway."""
