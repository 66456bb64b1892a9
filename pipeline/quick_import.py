"""Importing large libraries quickly."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def importing_quickly(own_process: bool = True) -> Iterator[None]:
    """Pause the garbage collector, which takes a fifth of the time to import large libraries.

    In a process of our own, what they have made is never looked through again.
    """
    known, collecting = len(sys.modules), gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if own_process and len(sys.modules) > known:
            gc.freeze()
        if collecting:
            gc.enable()
