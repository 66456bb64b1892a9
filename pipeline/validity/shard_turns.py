"""Locks by which the shards that run in one working folder let one of them compute alone.

They all see the same files, so for a shard "alone" must mean without the others too.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.interrupts import Interrupts
from pipeline.store.files import explain_write_errors
from pipeline.validity.rounds import Round

_FOLDER = ".optrial-shards"
_POLL_SECONDS = 0.25
_QUIET_SECONDS = 5.0


class ShardTurns:
    """One shard's part in a readers-writer lock, made of file locks that end with their process.

    A shard that computes beside the others holds a lock of its own, which it takes at the gate. One
    that computes alone keeps the gate, and waits for each of those locks.
    """

    def __init__(
        self,
        working_folder: Path,
        study: Path,
        notice: Callable[[str], None],
        interrupts: Interrupts,
    ) -> None:
        self._folder = working_folder / _FOLDER
        self._own = self._folder / f"{hashlib.sha256(os.fsencode(study)).hexdigest()[:16]}.shard"
        self._notice, self._interrupts = notice, interrupts

    @contextmanager
    def turn(self, round: Round) -> Iterator[None]:
        """Wait until this round may be computed, and keep it so. A whole study never waits."""
        can_collide = round.runs_users_code and os.access(self._folder.parent, os.W_OK)
        with ExitStack() as held:
            if round.state.plan.shard and can_collide:
                with explain_write_errors(self._folder):
                    held.callback(self._wait_for_turn(round.alone).release)
            yield

    def _wait_for_turn(self, alone: bool) -> FileLock:
        self._folder.mkdir(exist_ok=True)
        with ExitStack() as at_the_gate:
            gate = self._acquire(self._folder / "gate")
            at_the_gate.callback(gate.release)
            if not alone:
                return self._acquire(self._own)
            for other in sorted(self._folder.glob("*.shard")):
                self._acquire(other).release()
            at_the_gate.pop_all()
            return gate

    def _acquire(self, path: Path) -> FileLock:
        lock, waited = FileLock(path), 0.0
        while True:
            with suppress(Timeout):
                lock.acquire(timeout=_POLL_SECONDS)
                return lock
            self._interrupts.check()
            waited += _POLL_SECONDS
            if waited == _QUIET_SECONDS:
                self._notice(
                    f"Waiting for other shards in {self._folder.parent}, since some runs there "
                    "must be made one at a time."
                )
