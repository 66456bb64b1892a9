"""The driver's handle on the process that fills MLflow."""

import json
import os
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from optcore.wording import counted
from pipeline.children import child_environment, module_command
from pipeline.tracking.location import CELLS, RUNS, locate

#: Seconds that `Tracker.finish` waits without progress. Each unit of progress earns one back, so
#: a server that crawls uses them up too. Our own work, or a database, is never away, only busy.
SERVER_PATIENCE, LOCAL_PATIENCE = 20.0, 300.0
_WORTH_MENTIONING = 100  # runs that wait at the end
_ONLY_CELLS = f" For a server that cannot keep up, tracking.detail={CELLS} leaves out single runs."

Say = Callable[[str], object]


class Outcome(NamedTuple):
    """Whether MLflow holds the whole study, one line that says so or why not, and its address."""

    complete: bool
    message: str
    page: str | None  # None for a database, which `optrial dashboard` serves


class Tracker:
    """Fills MLflow from a study folder, in a low-priority process that ends with this one.

    No trouble with MLflow is raised. ``warn`` gets one line, from another thread, whenever MLflow
    stops answering; whatever is missing at the end is filled in by the study's next tracker.
    """

    def __init__(
        self, folder: Path, uri: str | None = None, warn: Say | None = None, detail: str = RUNS
    ) -> None:
        self._request = [str(folder.resolve()), uri, detail, os.getpid()]
        location = locate(uri, folder)
        self._where, self._server = location.name, location.uri if location.is_server else None
        self._advice = _ONLY_CELLS if self._server and detail == RUNS else ""
        self._warn = warn
        self._process: subprocess.Popen[str] | None = None
        self._listener = threading.Thread(target=self._listen, name="tracker", daemon=True)
        self._state: dict[str, Any] = {"busy": True, "work": 0}  # the latest of all it has told us

    def start(self) -> None:
        """Start following the folder, whose ``study.yaml`` must exist. Returns at once."""
        self._process = subprocess.Popen(
            module_command("pipeline.tracking.process"),
            env=child_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            bufsize=1,
            # Ctrl-C is for the driver, which then stops this process.
            process_group=0 if hasattr(os, "setpgid") else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        # Through the pipe, because arguments would show the credentials to anyone who runs `ps`.
        self._send(self._request)
        self._listener.start()

    def finish(self, notify: Say | None = None) -> Outcome:
        """Log what remains, for as long as MLflow keeps up a working pace, and end the process."""
        self._send("finish")
        try:
            self._wait(notify)
        finally:
            self.stop()
        state = self._state
        page = self._server and f"{self._server}/{state.get('page', '')}"
        if state.get("complete"):
            return Outcome(True, f"The study is in {self._where}.", page)
        waiting, cause = state.get("waiting"), state.get("error")
        missing = counted(waiting, "run") if waiting else "all of the study"
        message = (
            f"Could not log {missing} to {self._where}: {cause or 'it is too slow'}. The "
            "results are stored; run the same command again to fill in what is missing."
        )
        return Outcome(False, message + self._advice * (not cause), page)

    def stop(self) -> None:
        """End the process now, which is safe at any moment, and more than once."""
        if process := self._process:
            process.kill()
            process.wait()
            if self._listener.is_alive():
                self._listener.join()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def _send(self, message: object) -> None:
        assert self._process and self._process.stdin, "the tracker has not been started"
        with suppress(OSError):  # the process has died, which `finish` reports
            self._process.stdin.write(json.dumps(message) + "\n")

    def _listen(self) -> None:
        assert self._process and self._process.stdout
        quiet_until = 0.0  # a server that comes and goes must not flood the terminal
        for line in self._process.stdout:
            try:
                news = json.loads(line)
            except ValueError:  # a line cut short by `stop`, or printed while Python started
                continue
            is_new = news.get("error") and not self._state.get("error")
            if is_new and self._warn and time.monotonic() > quiet_until:
                quiet_until = time.monotonic() + 60
                self._warn(f"Cannot log to {self._where}: {news['error']}. The study goes on.")
            self._state.update(news)

    def _wait(self, notify: Say | None) -> None:
        """Return when the process has ended or patience with MLflow has run out."""
        left = patience = SERVER_PATIENCE if self._server else LOCAL_PATIENCE
        state, work = self._state, self._state["work"]
        while self._listener.is_alive() and left > 0:
            if notify and (waiting := state.get("waiting", 0)) > _WORTH_MENTIONING:
                words = f"MLflow has {waiting:,} runs to go. Ctrl-C is safe: the next run goes on."
                notify(words + self._advice)
                notify = None
            self._listener.join(0.1)
            spent = 0.1 * (patience / LOCAL_PATIENCE if state["busy"] else 1)
            before, work = work, state["work"]
            left = min(left - spent + work - before, patience)
        if left > 0 and not state.get("complete") and not state.get("error"):
            state["error"] = "the logging process was killed"
