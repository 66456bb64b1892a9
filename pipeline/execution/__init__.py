"""Computing the missing runs; docs/reference/execution.md describes the design.

    driver --------- gateway --------- node agent --------- workers
    scheduler/       ray/              node/, one a node    worker/, one a core
    collector.py     all use of Ray    queues the tasks     one task at a time

`compute` gives batches of runs to an `executor`. On Ray, the scheduler assigns them to nodes, and
the collector stores what comes back. In `serial` mode the driver is its own worker.
"""
