"""The entries of ``algorithms`` and ``problems``: their long form, grids and files."""

import dataclasses
import glob
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from optcore.algorithms.adapters.inspection.files import LANGUAGES, file_id
from optcore.algorithms.adapters.inspection.python_calls import drivers_of
from optcore.algorithms.adapters.inspection.python_code import short_path
from optcore.algorithms.adapters.python_files import files_loaded_by, source_of
from optcore.errors import ConfigError, unknown
from optcore.problems import STRUCTURE_SUFFIXES
from optcore.settings import as_list
from pipeline.config.value_checks import text
from pipeline.plan.cells import Source
from pipeline.plan.sweep_parts import MAX_CELLS, check_size
from pipeline.user_code.bundle import collect
from pipeline.user_code.loader import Loader

PREVIOUS = "@previous"

_PYTHON = re.compile(r"(?P<file>.+\.py)(?::{1,2}(?P<attribute>\w+))?")


def as_entry(kind: str, item: Any) -> dict[str, Any]:
    """Return an entry in its long form: ``jade`` is short for ``{id: jade}``."""
    entry = dict(item) if isinstance(item, dict) else {"id": item}
    if "id" not in entry:
        example = {"algorithm": "{id: jade, population: 30}", "problem": "{id: cec2017/f1}"}[kind]
        raise ConfigError(f"the {kind} entry {item!r} needs an id, as in {example}")
    entry["id"] = text(f"the {kind} id", entry["id"])
    if "label" in entry:
        entry["label"] = text(f"the label of {entry['id']}", entry["label"])
    return entry


def grid(kind: str, name: str, settings: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Return each combination of the settings that are lists, without the other settings."""
    axes = {key: values for key, values in settings.items() if isinstance(values, list)}
    for key, values in axes.items():
        if not values:
            raise ConfigError(f"{name}: the list of values for {key} is empty")
    check_size(math.prod(map(len, axes.values())), f"variants of one {kind}", MAX_CELLS)
    return (dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values()))


def user_source(
    entry: dict[str, Any], folders: Sequence[Path], loader: Loader
) -> tuple[str, Source | None]:
    """Bundle the file that an entry names, if any, looking for it in each of the folders.

    Also returns the id without its folder, so that moving a project keeps its results.
    """
    id = entry["id"]
    if match := _PYTHON.fullmatch(id):
        file, attribute = match["file"], match["attribute"] or ""
    elif id.lower().endswith(STRUCTURE_SUFFIXES):
        file, attribute = id, ""
    elif "files" in entry:
        raise ConfigError(f"{id} is built in, so it takes no files")
    else:
        return id, None
    digest, _, name = file.partition("/")
    if digest in loader.bundles:  # a Python object, which is bundled already
        if "files" in entry:
            raise ConfigError(
                f"{attribute} is a Python object, so it takes no files; load the data into it, "
                f"or name it as FILE.py:{attribute}"
            )
        return f"{name}:{attribute}", Source(digest, attribute)
    path = _locate(Path(file).expanduser(), folders)
    source = Source(loader.add(collect(path, _extras(entry), folders)), attribute)
    return f"{path.name}:{attribute}" if attribute else path.name, source


def algorithm_source(
    entry: dict[str, Any], folders: Sequence[Path], loader: Loader
) -> tuple[str, Source | None]:
    """Bundle the file that an entry names, if any, and return the id without its folder."""
    file = file_id(entry["id"])
    if file is None or file.path.partition("/")[0] in loader.bundles:
        return user_source(entry, folders, loader)
    path, extras = _locate(Path(file.path).expanduser(), folders), _extras(entry)
    if file.language != "python":
        bundle = collect(path, extras, companions=LANGUAGES[file.language].companions)
    elif path.suffix == ".ipynb":
        code = source_of(path, collect(path).files[path.name], file.name)
        bundle = collect(path.with_name(f"{path.stem}_ipynb.py"), extras, folders, source=code)
    else:
        bundle = collect(path, extras, folders, companions=drivers_of)
        if wrapped := files_loaded_by(bundle.files[bundle.entry]):
            extras = [*extras, *map(glob.escape, wrapped)]
            bundle = collect(path, extras, folders, companions=drivers_of)
        code = source_of(path, bundle.files[bundle.entry], file.name)
        bundle = dataclasses.replace(bundle, files=bundle.files | {bundle.entry: code})
    return file._replace(path=path.name).whole, Source(loader.add(bundle), file.name)


def origin_of(id: str, folders: Sequence[Path]) -> str:
    """Return an algorithm's id with the path of its file from the working folder, if it has one."""
    file = file_id(id)
    paths = (folder / Path(file.path).expanduser() for folder in folders) if file else ()
    path = next((path for path in paths if path.is_file()), None)
    return file._replace(path=short_path(path)).whole if file and path else ""


SOURCE_READERS = {"algorithms": algorithm_source, "problems": user_source}


def is_previous(id: str) -> bool:
    """Whether an id asks for a file's previous version, as ``mine.py:Mine@previous`` does."""
    return bool(re.search(rf"{PREVIOUS}(:{{1,2}}\w+)?\Z", id))


def default_label(id: str) -> str:
    """The name of a user's function, class or file; a built-in id stays as it is."""
    file = file_id(id)
    if file and not (file.path.endswith((".py", ".m")) and file.language != "program"):
        return file.label
    return id.rpartition(".py:")[2].removesuffix(".py").removesuffix(".m")


def entry_labelled(name: str, entries: Sequence[dict[str, Any]]) -> dict[str, Any] | None:
    """Return the one entry with this label. ``LABEL@previous`` gives its previous version."""
    same = [entry for entry in entries if entry.get("label", default_label(entry["id"])) == name]
    if not same and name.endswith(PREVIOUS):
        present = entry_labelled(name.removesuffix(PREVIOUS), entries)
        return present and present | {"id": present["id"] + PREVIOUS, "label": name}
    return same[0] if len(same) == 1 else None


def sweep_entry(item: Any, sweep: dict[str, Any], part: str | None) -> dict[str, Any] | None:
    """Return the entry of a sweep's part for which an item of ``algorithms=`` is the label."""
    if not isinstance(item, str):
        return None
    parts = {str(name): keys for name, keys in (sweep["parts"] or {}).items()}
    own = parts.get(str(part), {}).get("algorithms", sweep["algorithms"])
    return entry_labelled(item, [as_entry("algorithm", other) for other in as_list(own)])


def _extras(entry: dict[str, Any]) -> list[str]:
    return [text("files", pattern) for pattern in as_list(entry.get("files"))]


def _locate(file: Path, folders: Sequence[Path]) -> Path:
    for folder in folders:
        if (folder / file).is_file():
            return (folder / file).resolve()
    nearby = [
        file.with_name(path.name)
        for folder in folders
        for path in (folder / file).parent.glob(f"*{file.suffix}")
    ]
    places = "" if file.is_absolute() else f" in {' or '.join(map(str, dict.fromkeys(folders)))}"
    raise ConfigError(
        f"{unknown('file', str(file), nearby)}{places}" if nearby else f"no file {file}{places}"
    )
