"""``optrial run FOLDER``: a study that is planned from what its folder holds."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from optcore.wording import listed
from pipeline.config.overrides import Overrides
from pipeline.config.study_options import read_options
from pipeline.paths import joined
from pipeline.plan.prepare import PreparedStudy, planned
from pipeline.sources.copies import sha256_of
from pipeline.sources.index import Index, required_index
from pipeline.sources.project import Project
from pipeline.sources.settings import Settings, resumed_config
from pipeline.tracking.location import locate
from pipeline.user_code.loader import Loader
from stats.store.manifest import MANIFEST


def split_folder(words: Sequence[str]) -> tuple[Path | None, list[str]]:
    """Return the folder that a command line names, if any, and its other words."""
    for place, word in enumerate(words):
        path = os.path.expanduser(word)
        if os.path.isfile(os.path.join(path, MANIFEST)) or (
            "=" not in word and os.path.isdir(path)
        ):
            return Path(path).resolve(), [*words[:place], *words[place + 1 :]]
    return None, list(words)


@contextmanager
def resumed_study(folder: Path, overrides: Overrides) -> Iterator[PreparedStudy]:
    """Plan the study in `folder`, and work in its working folder meanwhile."""
    index = required_index(folder)
    config, dropped = resumed_config(folder, index, index.working_folder(folder), overrides)
    options, loader = read_options(config), Loader({})
    if (
        options.shard
        and "out" not in overrides.values
        and not Settings.read(index).values.get("shard")
    ):
        options = replace(options, out=options.shard.folder_beside(folder))
    if (place := locate(options.tracking_uri, options.out)).file and options.tracking_uri:
        options = replace(options, tracking_uri=place.uri)  # its path starts where it was typed
    project = Project(loader, folder, index)
    with project.entered():
        study = planned(config, options, loader, project)
        notes = (*_notes(index, project.working, dropped), *study.plan.notes)
        yield study._replace(plan=replace(study.plan, notes=notes))


def variables_read(index: Index) -> list[str]:
    """Return the environment variables that the study's settings pass to its code."""
    return sorted(set(re.findall(r"oc\.env:\s*(\w+)", str(index.specs))))


def _notes(index: Index, working: Path, dropped: list[str]) -> Iterator[str]:
    if dropped:
        yield (
            "An address that only a study's folder names is not contacted, so this machine is "
            f"used. To use it again, add {listed(dropped)} to the command."
        )
    if sweep := Settings.read(index).sweep_file:
        path = joined(working, sweep[0])
        if sha256_of(path) not in (None, sweep[1]):
            yield (
                f"{path} has changed since the study ran. These are the stored settings; to use "
                "the file's, name it with +sweep=."
            )
