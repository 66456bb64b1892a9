"""Agreeing with the other studies on a cluster, and telling its autoscaler what they all need."""

import json
import time
from uuid import uuid4

import ray
from ray.autoscaler.sdk import request_resources

from pipeline.execution.ray.fair_shares import fair_shares
from pipeline.execution.ray.internals import ON_THE_HEAD, kv_entries, kv_put

_STALE_SECONDS = 60.0
_REQUEST_SECONDS = 5.0
_LARGEST_REQUEST = 10_000  # cores; Ray lists each one


class SharedCluster:
    """This study's share of a cluster's cores.

    Each study keeps an entry on the head, with the cores that it wants and its backlog. Clocks may
    differ, so an entry counts until it has been seen unchanged for a minute.
    """

    def __init__(self, through_client: bool, threads: int) -> None:
        self._threads = threads
        self._through_client = through_client
        self._id = uuid4().hex.encode()
        self._seen: dict[bytes, tuple[bytes, float]] = {}
        self._requested, self._request_due = 0, 0.0

    def share(self, wanted: int, backlog: int, cores: int) -> int:
        """How many of the cluster's cores this study may hold now."""
        kv_put(self._id, json.dumps([wanted, backlog, time.time()]).encode())
        claims = self._claims()
        if time.monotonic() > self._request_due:
            self._request(sum(backlog for _, backlog in claims.values()))
        wants = {id: wanted for id, (wanted, _) in claims.items()} | {self._id: wanted}
        return fair_shares(wants, cores)[self._id]

    def leave(self) -> None:
        """Give up the share, and replace the request to the autoscaler, which would stand."""
        kv_put(self._id, None)
        self._request(sum(backlog for _, backlog in self._claims().values()))

    def _claims(self) -> dict[bytes, list[int]]:
        now, claims = time.monotonic(), {}
        for id, entry in kv_entries().items():
            if id not in self._seen or self._seen[id][0] != entry:
                self._seen[id] = entry, now
            if now - self._seen[id][1] > _STALE_SECONDS:
                kv_put(id, None)
            else:
                claims[id] = json.loads(entry)[:2]
        return claims

    def _request(self, cores: int) -> None:
        cores = min(cores, _LARGEST_REQUEST)
        if cores != self._requested:
            workers = [{"CPU": float(self._threads)}] * (cores // self._threads)
            if self._through_client:
                # The call works only inside the cluster, where any node but the head may be dead.
                inside = ray.remote(num_cpus=0, resources=ON_THE_HEAD)(request_resources)
                ray.get(inside.remote(bundles=workers))
            else:
                request_resources(bundles=workers)
            self._requested, self._request_due = cores, time.monotonic() + _REQUEST_SECONDS
