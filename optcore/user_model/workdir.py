"""The private folder that a run gives to functions with a parameter `workdir`."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from optcore.private_folder import private_folder
from optcore.user_model.failures import remark


class Workdir:
    """A folder that is made on first use, under `root` or else with the temporary files."""

    def __init__(self, root: Path | str | None) -> None:
        self._root = root
        self._path: Path | None = None

    def path(self) -> Path:
        if self._path is None:
            parent = None
            if self._root is not None:
                with suppress(PermissionError):  # another account has taken the name
                    parent = private_folder(Path(self._root))
            self._path = Path(tempfile.mkdtemp(prefix="optrial-run-", dir=parent)).resolve()
        return self._path

    def close(self, error: BaseException | None) -> None:
        """Remove the folder, or keep it and say so in the error that ended the run."""
        if self._path is None:
            return
        if error is None or isinstance(error, KeyboardInterrupt):
            shutil.rmtree(self._path, ignore_errors=True)
        else:
            remark(error, f"the run's files are kept in {self._path}")
