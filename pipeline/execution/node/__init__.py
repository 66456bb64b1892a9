"""The node agent, which gives one node's workers their tasks and monitors their processes."""
