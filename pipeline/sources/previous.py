"""``FILE@previous``: the version of an algorithm that a study ran before the present one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from optcore.errors import ConfigError
from pipeline.paths import joined, relative
from pipeline.plan.cells import Source
from pipeline.plan.entries import PREVIOUS, SOURCE_READERS
from pipeline.sources.copies import restored_bytes, sha256_of
from pipeline.sources.index import Code, read_index
from pipeline.sources.project_copy import ProjectCopy
from pipeline.user_code.loader import Loader


class PreviousVersions:
    """The earlier versions in a study folder, for one command.

    Attributes:
        codes: Those that were asked for, by digest.
        descriptions: The plan's words on each.
    """

    def __init__(self, study: Path | None, working: Path, loader: Loader) -> None:
        self.codes: dict[str, Code] = {}
        self.descriptions: dict[str, None] = {}
        self._study, self._working, self._loader = study, working, loader
        self._copies: list[ProjectCopy] = []

    def find(
        self,
        path: Path,
        written: tuple[str, str, str],
        present_digest: Callable[[list[str]], str | None],
    ) -> tuple[str, Source]:
        """Bundle the latest version of a file that differs from the present and has a good run.

        Args:
            written: The entry's id, as `Code` has it.
            present_digest: Gives the digest of the present version, with these ``files``.
        """
        name = relative(path, self._working)
        for stored in (code for code in reversed(self._have_run) if code.entry == name):
            code, copy = replace(stored, written=written), self._restore(stored)
            scratch = Loader({})
            id, source = SOURCE_READERS[code.key](*copy.entry_of(code, self._working), scratch)
            assert source
            present = None
            with suppress(ConfigError):  # it no longer has the files that this version listed
                present = present_digest(code.patterns)
            if source.digest != present:
                self._check_modules(code)
                copy.link_live_files()
                self._copies.append(copy)
                self._loader.add(scratch.bundles[source.digest])
                self.codes[source.digest] = replace(code, digest=source.digest)
                self.descriptions[f"{name}{PREVIOUS} is the study's version {code.digest}"] = None
                return id, source
        raise ConfigError(
            f"{name}{PREVIOUS}: the study in {self._study} keeps no other version of {name} that "
            "it has run; run the file in that study, edit it, and then name both versions"
        )

    @cached_property
    def _have_run(self) -> list[Code]:
        """The versions of which some run has succeeded, the latest last."""
        from pipeline.store.inventory import read_inventory  # PyArrow takes a while to load

        if not self._study or not (index := read_index(self._study)):
            return []
        identities = read_inventory(self._study).identities.values()
        digests = {columns["revision"].rpartition("+")[2] for columns in identities}
        codes = index.seen_from(self._study, self._working).codes
        return [code for code in codes if code.digest in digests]

    def _restore(self, code: Code) -> ProjectCopy:
        assert self._study
        copy = ProjectCopy()
        for path, file in code.located(self._working).items():
            name = f"the earlier {relative(path, self._working)}"
            copy.write(path, restored_bytes(self._study, name, file), file.executable)
        return copy

    def _check_modules(self, code: Code) -> None:
        """Refuse a version that would be run with later modules from the import path."""
        root = joined(self._working, code.entry).parent
        for name, file in code.modules.items():
            if sha256_of(joined(root, name)) not in (None, file.sha256):
                raise ConfigError(
                    f"{code.entry}{PREVIOUS} found {name} through the import path, and that has "
                    "changed too; two versions can differ only in the modules beside the file"
                )
