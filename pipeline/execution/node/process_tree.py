"""Ending the processes that one of ours has started, the orphaned ones too.

An orphan has lost its parent, but not its environment, so each owner leaves a mark there.
"""

from collections.abc import Collection
from contextlib import suppress

import psutil


def mark(role: str, owner: object) -> dict[str, str]:
    """The variable to add to an environment, which all descendants inherit."""
    return {f"OPTRIAL_{role.upper()}": str(owner)}


def descendants(process: psutil.Process) -> set[psutil.Process]:
    with suppress(psutil.Error):
        return set(process.children(recursive=True))
    return set()


def kill_process_tree(
    parent: psutil.Process | None, marked: dict[str, str], spare: Collection[psutil.Process] = ()
) -> None:
    """Kill the parent, its descendants and whatever has the mark, except for this process.

    psutil knows a process by its start time too, so one that has reused an id is safe.
    """
    doomed = {parent, *descendants(parent)} if parent else set()
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if marked.items() <= process.environ().items():
                doomed.add(process)
    for process in spare:
        doomed -= {process, *descendants(process)}
    for process in sorted(doomed - {psutil.Process()}, key=lambda process: process != parent):
        with suppress(psutil.Error):
            process.kill()
