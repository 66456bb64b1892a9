"""Keeping down the memory that Arrow's tables take."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa


@contextmanager
def frugal_tables() -> Iterator[None]:
    """Use the system's allocator. Arrow's own takes twice the room of the tables that it holds."""
    usual = pa.default_memory_pool()
    pa.set_memory_pool(pa.system_memory_pool())
    try:
        yield
    finally:
        pa.set_memory_pool(usual)
