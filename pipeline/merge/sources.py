"""The sources and settings of a merged study."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pipeline.sources.copies import copy_files
from pipeline.sources.index import Code, read_index, route_between, write_index
from pipeline.sources.settings import Settings


def merge_sources(folders: Sequence[Path], out: Path, config: dict[str, Any]) -> None:
    """Give `out` the sources of its inputs, which share one plan, and the seeds of `config`."""
    inputs = [(folder, index) for folder in folders if (index := read_index(folder))]
    if not inputs:
        return
    first, index = inputs[0]
    if earlier := read_index(out):
        inputs.insert(0, (out, earlier))
    codes: dict[str, Code] = {}
    for folder, each in inputs:
        for code in each.codes:
            copy_files(folder, out, code)
            codes[code.digest] = _joined(codes.pop(code.digest, code), code)
    codes |= {code.digest: _joined(code, codes[code.digest]) for code in index.codes}
    merged = replace(
        index,
        route=route_between(out, index.working_folder(first)) if index.route else [],
        settings=_with_seeds(Settings.read(index), config).as_text(),
        codes=sorted(codes.values(), key=lambda code: code.digest in index.present),
    )
    write_index(out, merged)


def _joined(code: Code, other: Code) -> Code:
    """Return a version with another shard's modules too, since each imports what its runs need."""
    return replace(
        code,
        modules=code.modules | other.modules,
        import_folders=list(dict.fromkeys(code.import_folders + other.import_folders)),
    )


def _with_seeds(settings: Settings, config: dict[str, Any]) -> Settings:
    values = settings.values
    if config["seeds"] != values["seeds"]:
        settings.given.pop("seeds", None)  # each part now states its own
    values |= {"seeds": config["seeds"], "shard": None}
    values["report"]["enabled"] = config["report"]["enabled"]
    for name, part in (values["parts"] or {}).items():
        if "seeds" in (merged := (config["parts"] or {}).get(str(name), {})):
            part["seeds"] = merged["seeds"]
    return settings
