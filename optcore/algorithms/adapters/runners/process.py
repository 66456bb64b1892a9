"""The process of one run: its private folder, its pipes, its output and its end."""

import os
import signal
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from io import BufferedReader, FileIO
from pathlib import Path
from typing import NamedTuple

from optcore.algorithms.adapters.runners import protocol
from optcore.algorithms.adapters.runners.call import Call
from optcore.algorithms.adapters.spec import CodeError
from optcore.running.capture_output import SHOW_VARIABLE

_TAIL_BYTES = 4000
_SECONDS_TO_EXIT = 10


class Pipes(NamedTuple):
    """The two pipes to a process.

    Attributes:
        variables: The environment variables that give it their paths.
        inherited: The descriptors that it must inherit.
        connect: Gives our ends, once it has started.
    """

    variables: dict[str, str]
    inherited: tuple[int, ...]
    connect: Callable[[], tuple[BufferedReader, FileIO]]


@contextmanager
def run_folder(files: Mapping[str, bytes]) -> Iterator[Path]:
    """Give a private folder with these files, and pass on what is written to `output_of` it."""
    with tempfile.TemporaryDirectory(prefix="optrial-", ignore_cleanup_errors=True) as top:
        folder = code_folder(top, files)
        write_files(folder, files)
        output_of(folder).touch()
        try:
            yield folder
        finally:
            with output_of(folder).open("rb") as output:
                if not os.environ.get(SHOW_VARIABLE):
                    output.seek(max(0, output_of(folder).stat().st_size - _TAIL_BYTES))
                print(output.read().decode(errors="replace"), end="")


def code_folder(top: str, files: Mapping[str, bytes]) -> Path:
    """Return a folder so deep within `top` that files which lie above it stay inside `top`."""
    depth = max((name.split("/").count("..") for name in files), default=0)
    return Path(top, *["outer"] * depth, "code").resolve()


def output_of(folder: Path) -> Path:
    """Return the file that takes what the process in a run's folder prints."""
    return folder.with_name("optrial-output.txt")


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files so that each is also found by its Windows path.

    Elsewhere a backslash is a character like any other, so that path is only the name of a link.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        path = Path(os.path.normpath(folder / name))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        if os.sep == "/" and not name.endswith(".m") and len(name) < 200:
            windows = name.replace("/", "\\")
            for alias in (windows, f".\\{windows}", f"./{windows}"):
                if not os.path.lexists(folder / alias):
                    (folder / alias).symlink_to(path)


def run_command(call: Call, command: Sequence[str], folder: Path) -> None:
    """Run a command in a run's folder, and answer it until it or the run ends."""
    with open_pipes() as pipes, output_of(folder).open("ab") as output:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=os.environ | pipes.variables,
                pass_fds=pipes.inherited,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        except OSError as error:
            raise CodeError(f"{Path(command[0]).name} does not start: {error.strerror}") from None
        call.function.observed.abort = process.kill
        try:
            protocol.serve(call, *pipes.connect())
            check_exit(process.wait(_SECONDS_TO_EXIT))
        except subprocess.TimeoutExpired:  # It has closed its pipe, so its search is over.
            pass
        finally:
            process.kill()
            process.wait()


def check_exit(code: int) -> None:
    """Raise `CodeError` unless a process has ended well."""
    if code < 0:
        raise CodeError(f"it crashed with {signal.Signals(-code).name} ({signal.strsignal(-code)})")
    if code:
        raise CodeError(f"it ended with exit code {code} before its search did")


if sys.platform == "win32":
    import _winapi
    import msvcrt

    @contextmanager
    def open_pipes() -> Iterator[Pipes]:
        """Make the pipes for one process."""
        names = [rf"\\.\pipe\optrial-{uuid.uuid4().hex}" for _ in range(2)]
        handles = [
            _winapi.CreateNamedPipe(name, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 2**16, 2**16, 0, 0)
            for name in names
        ]
        ends = [FileIO(msvcrt.open_osfhandle(handle, 0), "r+") for handle in handles]

        def connect() -> tuple[BufferedReader, FileIO]:
            for handle in handles:
                _winapi.ConnectNamedPipe(handle, True).GetOverlappedResult(True)
            return BufferedReader(ends[1]), ends[0]

        with ends[0], ends[1]:
            yield Pipes({"OPTRIAL_REPLIES": names[0], "OPTRIAL_REQUESTS": names[1]}, (), connect)

else:

    @contextmanager
    def open_pipes() -> Iterator[Pipes]:
        """Make the pipes for one process."""
        with ExitStack() as stack:
            descriptors = zip((*os.pipe(), *os.pipe()), "rwrw", strict=True)
            ends = [stack.enter_context(FileIO(number, mode)) for number, mode in descriptors]
            requests, its_requests, its_replies, replies = ends

            def connect() -> tuple[BufferedReader, FileIO]:
                its_requests.close()
                its_replies.close()
                return BufferedReader(requests, 2**16), replies

            theirs = {"OPTRIAL_REQUESTS": its_requests, "OPTRIAL_REPLIES": its_replies}
            paths = {name: f"/dev/fd/{end.fileno()}" for name, end in theirs.items()}
            yield Pipes(paths, tuple(end.fileno() for end in theirs.values()), connect)
