"""Users' own code: collected into bundles on the driver, and loaded from those wherever it runs.

`bundle` collects a file with the files that it needs, and `objects` makes such a bundle of a Python
object. `loader` turns bundles into algorithms and problems, by way of `importing`. `dependencies`
records what the code uses while it runs.
"""
