"""A temporary folder in which stored files stand where the user's stood."""

import importlib
import os
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

from pipeline.paths import joined
from pipeline.sources.index import Code


class ProjectCopy:
    """A folder with a place for every absolute path, so that relative paths keep their meaning.

    Write all files before calling `link_live_files`. The folder goes when this object does.
    """

    def __init__(self) -> None:
        self._top = Path(tempfile.mkdtemp(prefix="optrial-project-")).resolve()
        self._originals: dict[Path, Path] = {}
        weakref.finalize(self, shutil.rmtree, self._top, ignore_errors=True)

    def place(self, path: Path) -> Path:
        """Return the place of an absolute path in the copy."""
        return self._top.joinpath(*Path(os.path.normpath(path)).parts[1:])

    def original(self, path: Path) -> Path:
        """Return the path that a place in the copy stands for. Any other stays as it is."""
        if not path.is_relative_to(self._top):
            return path
        anchor = next(iter(self._originals.values()), path).anchor
        return Path(anchor, path.relative_to(self._top))

    def has(self, path: Path) -> bool:
        return os.path.lexists(self.place(path))

    def make_folder(self, folder: Path) -> Path:
        self.place(folder).mkdir(parents=True, exist_ok=True)
        self._originals |= {self.place(each): each for each in (folder, *folder.parents)}
        return self.place(folder)

    def write(self, path: Path, content: bytes, executable: bool) -> None:
        """Give the path this content, unless it has some."""
        if not self.has(path):
            self.make_folder(path.parent)
            self.place(path).write_bytes(content)
            if executable:
                self.place(path).chmod(0o755)

    def link(self, path: Path, target: Path) -> None:
        """Let the path lead to a file of the user's, unless it has some content."""
        if not self.has(path):
            self.make_folder(path.parent)
            self.place(path).symlink_to(target)

    def link_live_files(self) -> None:
        """Fill each folder up with links to what else the user's has, such as data."""
        for place, folder in self._originals.items():
            with suppress(OSError):  # it is gone, or may not be listed
                for name in set(os.listdir(folder)) - set(os.listdir(place)):
                    (place / name).symlink_to(folder / name)

    def entry_of(self, code: Code, working: Path) -> tuple[dict[str, Any], list[Path]]:
        """Return an entry that names this code in the copy, and the folders for its imports."""
        file = joined(working, code.entry)
        before, _, after = code.written
        entry: dict[str, Any] = {"id": f"{before}{self.place(file)}{after}"}
        if code.patterns:
            entry["files"] = code.patterns
        return entry, [self.place(file.parent / folder) for folder in code.folders]

    @contextmanager
    def entered(self, working: Path, codes: Iterable[Code]) -> Iterator[None]:
        """Work in the copy, with the folders on the import path that the codes found there."""
        folders = [
            str(self.place(joined(working, code.entry).parent / folder))
            for code in codes
            for folder in code.import_folders
        ]
        earlier = os.environ.get("PYTHONPATH")
        sys.path[:0] = folders
        if folders:  # for the workers
            os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [*folders, earlier]))
        try:
            with chdir(self.place(working)):
                importlib.invalidate_caches()  # of the relative folders on the path
                yield
        finally:
            importlib.invalidate_caches()
            sys.path[:] = [entry for entry in sys.path if entry not in folders]
            os.environ.pop("PYTHONPATH", None)
            if earlier is not None:
                os.environ["PYTHONPATH"] = earlier
