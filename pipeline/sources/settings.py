"""A study's configuration as its folder keeps it, and the configuration that resumes it."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import yaml
from omegaconf import OmegaConf

from optcore.errors import ConfigError
from optcore.settings import as_list
from pipeline.config.compose import Config, Presets, apply_overrides, compose_study, errors_in
from pipeline.config.hydra_internals import private_hydra
from pipeline.config.interpolation import resolved
from pipeline.config.overrides import Overrides
from pipeline.credentials import redact
from pipeline.paths import joined
from pipeline.plan.cells import AlgorithmSpec, ProblemSpec, Source
from pipeline.plan.entries import as_entry, default_label, entry_labelled
from pipeline.secret_values import resolvable
from pipeline.sources.index import INDEX, Index

LISTS = ("algorithms", "problems")

_Spec = TypeVar("_Spec", AlgorithmSpec, ProblemSpec)
_ADDRESSES = {"cluster": "address", "tracking": "uri"}
_GIVEN_TO_CODE = {AlgorithmSpec: "settings", ProblemSpec: "arguments"}


@dataclass
class Settings:
    """The stored form of a `Config`. Its values are as `resolvable` gives them.

    Attributes:
        sweep: Only the keys that the command line has changed.
        given: The keys that override every part. Of their values only that of ``parts`` matters.
        presets: By group and name, the options that the study has used.
        sweep_file: The sweep's path from the working folder, and the SHA-256 that it had.
    """

    values: dict[str, Any]
    sweep: dict[str, Any]
    given: dict[str, Any]
    presets: dict[str, dict[str, Any]]
    sweep_file: list[str] | None = None

    @classmethod
    def of(cls, config: Config) -> "Settings":
        values, presets = resolvable(config.values), dict[str, dict[str, Any]]()
        for (group, name), content in config.presets.used.items():
            presets.setdefault(group, {})[name] = resolvable(content)
        sweep = {key: old for key, old in resolvable(config.sweep).items() if old != values[key]}
        given = {key: value if key == "parts" else None for key, value in config.given.items()}
        return cls(values, sweep, given, presets)

    @classmethod
    def read(cls, index: Index) -> "Settings":
        return cls(**_from_yaml(index.settings))

    def as_text(self) -> str:
        return to_yaml(vars(self))

    def drop_addresses(self, sections: Iterable[str] = _ADDRESSES) -> list[str]:
        """Put the defaults in the place of a cluster or a server, and return the keys' texts.

        Anyone may have written the folder, and an address would get the user's credentials.
        """
        dropped = []
        for section in sections:
            self.sweep.pop(section, None)
            if address := self.values.get(section, {}).get(key := _ADDRESSES[section]):
                self.values[section] |= {key: None}
                self.values[section].pop("workers", None)
                dropped.append(f"{section}.{key}={redact(str(address))}")
        return dropped


def resumed_config(
    study: Path, index: Index, working: Path, overrides: Overrides
) -> tuple[Config, list[str]]:
    """Return the stored configuration with the overrides applied, and the addresses left out."""
    if "sweep" in overrides.choices:
        raise ConfigError(
            f"a study folder has its own settings, so it takes no sweep; to run the sweep in that "
            f"folder, write +sweep={overrides.choices['sweep']} out={study}"
        )
    stored = Settings.read(index)
    unasked = [s for s, key in _ADDRESSES.items() if f"{s}.{key}" not in overrides.values]
    for section in overrides.choices:
        stored.values.pop(section, None)
    dropped = stored.drop_addresses(unasked)
    defaults = compose_study(replace(overrides, values={}))
    overrides = replace(overrides, values=_with_entries(overrides.values, stored.values))
    presets = Presets(defaults.user_conf)
    with private_hydra(), errors_in(study / INDEX):
        base = resolvable(defaults.values)
        for key, value in stored.values.items():
            is_section = isinstance(base.get(key), dict) and isinstance(value, dict)
            base[key] = base[key] | value if is_section else value
        base |= {"out": resolvable(str(study)), "dry_run": False}
        composed = OmegaConf.create(base)
        given = stored.given | {"out": None} | apply_overrides(composed, overrides)
        values = resolved(composed)
        sweep = resolved(OmegaConf.create(base | stored.sweep), complete=False)
        for group, options in stored.presets.items():
            for name, content in resolved(OmegaConf.create(options), within="presets").items():
                presets.add(group, name, content)
    folders = {}
    for key in LISTS:
        typed_in = [Path.cwd()] if key in overrides.values else []
        folders[key] = [*typed_in, *(joined(working, path) for path in index.folders[key])]
    return Config(values, sweep, given, None, defaults.user_conf, presets, folders), dropped


def spec_record(spec: AlgorithmSpec | ProblemSpec) -> dict[str, Any]:
    """Return a spec as the index holds it. What reaches the user's code is YAML text."""
    record = {field.name: getattr(spec, field.name) for field in fields(spec) if field.compare}
    given = _GIVEN_TO_CODE[type(spec)]
    text = to_yaml(resolvable(record[given])) if record[given] else "{}"
    return record | {"source": spec.source and vars(spec.source), given: text}


def read_spec(kind: type[_Spec], record: dict[str, Any]) -> _Spec:
    """The inverse of `spec_record`, with values from the environment as it is now."""
    given = _GIVEN_TO_CODE[kind]
    values = {name: _as_tuples(value) for name, value in record.items()}
    values[given] = _from_yaml(record[given])
    if "${" in record[given]:
        with private_hydra(), errors_in(record["id"]):
            values[given] = resolved(OmegaConf.create({"algorithms": values[given]}))["algorithms"]
    values["source"] = record["source"] and Source(**record["source"])
    return kind(**values)


def to_yaml(content: Any) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(
        content, Dumper=dumper, allow_unicode=True, default_flow_style=None, sort_keys=False
    )


def _from_yaml(text: str) -> Any:
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


def _with_entries(typed: dict[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    """Return the overrides with the study's own entry for each of its labels.

    A stored item that is a bare label stays one, since it may stand for an entry of the sweep.
    """
    typed = dict(typed)
    for key in typed.keys() & LISTS:
        items = (item for item in as_list(stored[key]) if not _is_label(item))
        entries = [as_entry(key.removesuffix("s"), item) for item in items]
        typed[key] = [
            (isinstance(item, str) and entry_labelled(item, entries)) or item
            for item in as_list(typed[key])
        ]
    return typed


def _is_label(item: Any) -> bool:
    return isinstance(item, str) and default_label(item) == item
