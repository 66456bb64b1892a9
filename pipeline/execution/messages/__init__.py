"""The messages between the driver and its `worker`s, each node's `agent`, and the `gateway`.

The gateway and the agents import little besides these, so whatever needs optcore to be
understood passes through them as bytes.
"""
