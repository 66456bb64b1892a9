"""Sharing a cluster's cores with the other studies on it."""

import json
import time
from uuid import uuid4

from pipeline.execution.ray.fair_shares import fair_shares
from pipeline.execution.ray.internals import kv_entries, kv_put

_STALE_SECONDS = 60.0


class SharedCluster:
    """This study's share of a cluster's cores.

    Each study keeps an entry on the head, with the cores that it wants and the time. Clocks may
    differ, so an entry counts until it has been seen unchanged for a minute.
    """

    def __init__(self) -> None:
        self._id = uuid4().hex.encode()
        self._seen: dict[bytes, tuple[bytes, float]] = {}

    def share(self, wanted: int, cores: int) -> int:
        """How many of the cluster's cores this study may hold now."""
        kv_put(self._id, json.dumps([wanted, time.time()]).encode())
        return fair_shares(self._wants() | {self._id: wanted}, cores)[self._id]

    def leave(self) -> None:
        kv_put(self._id, None)

    def _wants(self) -> dict[bytes, int]:
        now, wants = time.monotonic(), {}
        for id, entry in kv_entries().items():
            if id not in self._seen or self._seen[id][0] != entry:
                self._seen[id] = entry, now
            if now - self._seen[id][1] > _STALE_SECONDS:
                kv_put(id, None)
            else:
                wants[id] = json.loads(entry)[0]
        return wants
