"""Computing on Ray. `executor` and `launcher` run in the driver, and the rest in the gateway.

The gateway is a child process, so Ray never touches the caller's environment, signals or own
connection to Ray.
"""
