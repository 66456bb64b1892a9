"""A folder with a known name, in a place that other accounts can write to."""

import os
from pathlib import Path


def private_folder(folder: Path) -> Path:
    """Make the folder if need be. Raise `PermissionError` if another account has access to it."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    found = folder.lstat()
    if hasattr(os, "getuid") and (found.st_uid != os.getuid() or found.st_mode & 0o077):
        raise PermissionError(f"{folder} is not private")
    return folder
