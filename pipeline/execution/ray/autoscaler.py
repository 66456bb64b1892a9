"""Telling a cluster's autoscaler how many more workers a study could use."""

import time
from typing import Any

import ray

from pipeline.execution.ray.actors import placement
from pipeline.execution.ray.resources import Resources

_UPDATE_SECONDS = 2.0
_MOST_AT_ONCE = 1000  # the autoscaler looks at no more; the rest follows as nodes join


class AutoscalerDemand:
    """Empty tasks that wait for a node which the cluster does not have yet.

    The autoscaler adds nodes for waiting tasks, and Ray drops them with their owner however that
    ends. A request through `request_resources` would stand for ever.
    """

    def __init__(self, needs: Resources) -> None:
        self._needs = needs
        self._task = ray.remote(max_retries=0)(lambda: None)
        self._waiting: list[Any] = []
        self._avoided: frozenset[str] = frozenset()
        self._due = 0.0

    def update(self, workers: int, nodes: frozenset[str]) -> None:
        """Ask for room for so many workers, besides what these nodes have."""
        if nodes == self._avoided and time.monotonic() < self._due:
            return
        if nodes != self._avoided:  # the tasks would take the cores of a new node
            self._keep(0)
            self._avoided = nodes
        workers = min(workers, _MOST_AT_ONCE)
        self._keep(workers)
        task = self._task.options(**placement(self._needs, nodes))
        self._waiting += [task.remote() for _ in range(workers - len(self._waiting))]
        self._due = time.monotonic() + _UPDATE_SECONDS

    def _keep(self, count: int) -> None:
        for task in self._waiting[count:]:
            ray.cancel(task)
        del self._waiting[count:]
