"""The two Ray actors: a node's agent, and a worker.

They are thin, and travel by value, so that they can report even from a node that lacks optrial.
"""

import os
from collections.abc import Collection
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from pipeline.execution.ray.resources import Resources


def _classes() -> tuple[Any, Any]:
    class AgentActor:
        def open(self, job: bytes, scratch: str | None) -> Any:
            from pipeline.execution.node import agent

            self._agent = agent.NodeAgent(job, scratch)
            return self._agent.worker_arguments()

        def call(self, method: str, *arguments: object) -> Any:
            return getattr(self._agent, method)(*arguments)

    class WorkerActor:
        def node_and_process(self) -> tuple[str, int]:
            return ray.get_runtime_context().get_node_id(), os.getpid()

        def prepare(self) -> None:
            from pipeline.quick_import import importing_quickly

            with importing_quickly():
                import pipeline.execution.worker.main  # noqa: F401

        def serve(self, *arguments: Any) -> str:
            from pipeline.execution.worker.main import serve

            return serve(*arguments)

    return ray.remote(AgentActor), ray.remote(WorkerActor)


_AGENT, _WORKER = _classes()


def new_agent(node: str) -> Any:
    there = NodeAffinitySchedulingStrategy(node, soft=False)
    # A waiting `report` holds one thread, and a `close` must not queue behind an `execute`.
    return _AGENT.options(num_cpus=0, max_concurrency=3, scheduling_strategy=there).remote()


def new_worker(needs: Resources, not_on: Collection[str]) -> Any:
    return _WORKER.options(scheduling_strategy="SPREAD", **placement(needs, not_on)).remote()


def placement(needs: Resources, not_on: Collection[str]) -> dict[str, Any]:
    """Ray's options for an actor or task that holds these resources, and avoids these nodes."""
    others = dict(needs)
    return {
        "num_cpus": others.pop("CPU"),
        "num_gpus": others.pop("GPU", None),
        "memory": others.pop("memory", None),
        "resources": others,
        "label_selector": {"ray.io/node-id": f"!in({','.join(sorted(not_on))})"}
        if not_on
        else None,
    }
