"""Stands in for ``ray start --address=HEAD --num-cpus=N --block``.

That command refuses to run with the switch that keeps Ray from looking up a route to the outside,
and the test hosts keep the switch.
"""

import argparse
import signal
import socket

from ray._private.node import Node
from ray._private.parameter import RayParams

from pipeline.execution.ray.internals import start_only_what_actors_need

if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--address")
    parser.add_argument("--num-cpus", type=int)
    given, _ = parser.parse_known_args()
    start_only_what_actors_need()
    parameters = RayParams(
        gcs_address=given.address,
        node_ip_address=socket.gethostbyname(socket.gethostname()),
        node_manager_port=0,
        num_cpus=given.num_cpus,
        num_gpus=0,
        object_store_memory=128 * 2**20,
    )
    node = Node(parameters, head=False)
    print("joined", flush=True)
    signal.pause()
