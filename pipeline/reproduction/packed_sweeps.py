"""The sweeps in a package: the study's own settings, and those that a tuning has chosen."""

from collections.abc import Callable, Collection, Iterator
from typing import Any

import yaml

from optcore.settings import as_list
from pipeline.plan.entries import sweep_entry
from pipeline.plan.sweep_parts import overridden_handler
from pipeline.sources.settings import Settings, to_yaml

_OF_THE_MACHINE = ("out", "cluster", "tracking", "dry_run", "shard")


def sweep_text(name: str, settings: Settings, parts_run: Collection[str | None]) -> str:
    """Return the settings as one sweep, with the command line worked into it and its parts."""
    values = {
        k: v for k, v in settings.values.items() if k not in _OF_THE_MACHINE and v is not None
    }
    values |= _with_command_line(settings, values, None)
    if parts := values.get("parts"):
        chosen = list(map(str, as_list(settings.given.get("parts"))))
        if not chosen:
            chosen = list(map(str, parts_run if "problems" in settings.given else parts))
        values["parts"] = {
            part: {key: value for key, value in keys.items() if key not in settings.given}
            | _with_command_line(settings, keys, str(part))
            for part, keys in parts.items()
            if str(part) in chosen
        }
    text = f"# The settings of the study {name!r}.\n{to_yaml(values)}"
    for group, options in settings.presets.items():
        for option, content in options.items():
            lines = [f"conf/{group}/{option}.yaml:", *to_yaml(content).splitlines()]
            text += "\n" + "".join(f"# {line}\n" for line in lines)
    return text


def tuned_text(text: str, packed_id: Callable[[str], str | None]) -> str:
    """Return ``tuned.yaml`` with the id that each label has in the package, if it has another."""
    sweep = yaml.safe_load(text)
    for entry in sweep["algorithms"]:
        entry["id"] = packed_id(entry["label"]) or entry["id"]
    comments = (line for line in text.splitlines(keepends=True) if line.startswith("#"))
    return "".join(comments) + to_yaml(sweep)


def _with_command_line(
    settings: Settings, keys: dict[str, Any], part: str | None
) -> dict[str, Any]:
    """Return those keys of a sweep or a part on which the command line has acted from within."""
    given, values, changed = settings.given, settings.values, dict[str, Any]()
    if "algorithms" in given:
        sweep, items = values | settings.sweep, as_list(values["algorithms"])
        changed["algorithms"] = [sweep_entry(item, sweep, part) or item for item in items]
    if "problems" in keys and not (part and "problems" in given):
        changed["problems"] = list(_without_overridden(keys["problems"], given))
    if "constraints" in keys and "constraints" not in given:
        changed["constraints"] = overridden_handler(keys["constraints"], values, given)
    return changed


def _without_overridden(problems: Any, given: Collection[str]) -> Iterator[Any]:
    overridden = {"dims", "budget"}.intersection(given)
    for item in as_list(problems):
        if isinstance(item, dict):
            item = {key: value for key, value in item.items() if key not in overridden}
        yield item
