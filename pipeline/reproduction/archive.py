"""A package as a file: a ZIP archive with the SHA-256 of all that it holds."""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from optcore.errors import ConfigError
from optcore.wording import one_line
from pipeline.sources.copies import sha256_of
from pipeline.store.files import explain_write_errors, make_folder, replace_when_whole
from stats.errors import reading
from stats.own_files import refuse_foreign
from stats.store.manifest import MANIFEST, has_manifest
from stats.store.parts import list_parts

CHECKSUMS = "SHA256SUMS"

_COMMENT = b"Written by optrial pack"
_LINE = re.compile(r"^([0-9a-f]{64})  (.+)$", re.MULTILINE)


def check_archive_place(out: Path) -> None:
    """Raise `ForeignFileError` unless `out` is free, or a package as optrial wrote it."""
    if os.path.lexists(out) and (out.is_symlink() or not _is_own(out)):
        refuse_foreign([out])


def write_archive(folder: Path, out: Path) -> None:
    """Add the checksums to a folder, and write it as an archive."""
    sums = "".join(f"{sha256_of(folder / name)}  {name}\n" for name in _files(folder))
    (folder / CHECKSUMS).write_bytes(sums.encode())
    with explain_write_errors(out):
        make_folder(out.parent)
    with (
        replace_when_whole(out) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped,
    ):
        zipped.comment = _COMMENT
        for name in _files(folder):
            zipped.write(folder / name, name)


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """Give the folder of a package, which may be an archive or be unpacked already."""
    if path.is_dir():
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="optrial-package-") as temporary:
        top = Path(temporary).resolve()
        try:
            with reading(path), zipfile.ZipFile(path) as zipped:
                if sum(each.file_size for each in zipped.infolist()) > shutil.disk_usage(top).free:
                    raise ConfigError(f"{top.parent} has no room for what {path} holds")
                zipped.extractall(top)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
            raise ConfigError(f"{path} is not a whole ZIP archive: {one_line(error)}") from error
        # Someone may have zipped the unpacked folder again.
        found = [*top.glob(CHECKSUMS), *top.glob(f"*/{CHECKSUMS}")]
        if not found:
            raise ConfigError(f"{path} was not written by optrial pack: it has no {CHECKSUMS}")
        yield found[0].parent


def studies_in(package: Path) -> list[Path]:
    return sorted(
        path.parent for path in package.glob(f"*/{MANIFEST}") if has_manifest(path.parent)
    )


def altered_files(package: Path) -> list[str]:
    """Return a sentence for each file that is not as it was packed, and each added one of runs."""
    with reading(package / CHECKSUMS):
        text = (package / CHECKSUMS).read_text("utf-8", "replace")
    sums, found = {name: digest for digest, name in _LINE.findall(text)}, set(_files(package))
    parts = (part for study in studies_in(package) for part in list_parts(study))
    added = {part.relative_to(package).as_posix() for part in parts} - sums.keys()
    return [
        *(f"{name} is missing" for name in sums if name not in found),
        *(
            f"{name} has changed since it was packed"
            for name, digest in sums.items()
            if name in found and sha256_of(package / name) != digest
        ),
        *(f"{name} has been added" for name in sorted(added)),
    ]


def _files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def _is_own(path: Path) -> bool:
    if not (path.is_file() and zipfile.is_zipfile(path)):
        return False
    try:
        with zipfile.ZipFile(path) as zipped:
            if zipped.comment != _COMMENT:
                return False
            count = len(zipped.namelist())
        with unpacked(path) as package:
            listed = _LINE.findall((package / CHECKSUMS).read_text("utf-8", "replace"))
            return count == len(listed) + 1 and not altered_files(package)
    except (ConfigError, zipfile.BadZipFile):
        return False
