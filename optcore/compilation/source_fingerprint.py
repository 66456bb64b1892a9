"""A fingerprint of a module's source and of all that it imports from its own package."""

import hashlib
import re
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(path: Path, package: Path) -> str:
    """Hash the file and, recursively, the files of `package` that it imports with `from`."""
    found, waiting = {path}, [path]
    while waiting:
        new = _imports(waiting.pop(), package) - found
        found |= new
        waiting += new
    return hashlib.sha256("\0".join(map(_text, sorted(found))).encode()).hexdigest()


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imports(path: Path, package: Path) -> frozenset[Path]:
    candidates = []
    for module, names in _IMPORT.findall(_text(path)):
        if module.partition(".")[0] == package.name:
            base = package.parent.joinpath(*module.split("."))
            candidates += [base.with_suffix(".py"), base / "__init__.py"]
            if base.is_dir():
                candidates += [base / f"{name}.py" for name in re.findall(r"\w+", names)]
    return frozenset(filter(Path.is_file, candidates))
