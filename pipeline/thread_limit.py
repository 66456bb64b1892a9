"""Limiting the threads of numerical libraries, on which the digits of a product depend."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import threadpoolctl

from pipeline.child_process import thread_variables


@contextmanager
def limited_threads(threads: int) -> Iterator[None]:
    """Limit the libraries that are loaded, and through the environment those that load later."""
    with added_variables(thread_variables(threads)), threadpoolctl.threadpool_limits(threads):
        yield


@contextmanager
def added_variables(variables: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables, and afterwards put back what they were."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)
