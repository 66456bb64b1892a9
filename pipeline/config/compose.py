"""Composing a study with Hydra: defaults, then groups, then the sweep, then the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import yaml
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from optcore.errors import ConfigError, unknown
from optcore.wording import one_line
from pipeline.config.conf_files import (
    BUILT_IN,
    built_in_ids,
    find_sweep,
    group_options,
    known_keys,
    read_sweep,
    search_folders,
)
from pipeline.config.hydra_internals import compose, private_hydra, quoted
from pipeline.config.interpolation import resolved
from pipeline.config.overrides import TUNES, Overrides
from pipeline.credentials import forget_secrets, redact

_ANY_FILE = "_file"


class Presets:
    """The options of the groups ``algorithm`` and ``suite``, of which a study uses any number.

    Composing takes a tenth of a second, so those that are named outright ride along with the
    study's own composition, and only the others get one each.
    """

    def __init__(self, user_conf: Path) -> None:
        self._user_conf = user_conf
        self.names = {
            group: list(group_options(group, user_conf)) for group in ("algorithm", "suite")
        }
        self._composed: dict[tuple[str, str], dict[str, Any]] = {}

    def get(self, group: str, name: str) -> dict[str, Any]:
        if (group, name) not in self._composed:
            with private_hydra(), errors_in(f"conf/{group}/{name}.yaml"):
                self.compose_with([], [(group, name)])
        return self._composed[group, name]

    def compose_with(
        self, overrides: list[str], wanted: list[tuple[str, str]], sweep: DictConfig | None = None
    ) -> DictConfig:
        """Compose the study with these overrides, and keep the wanted options on the side."""
        extra = [f"+{group}@presets.p{i}={quoted(name)}" for i, (group, name) in enumerate(wanted)]
        composed = _compose([*overrides, *extra], self._user_conf, sweep)
        OmegaConf.set_struct(composed, False)
        found = resolved(composed.presets, within="presets") if "presets" in composed else {}
        composed.pop("presets", None)
        self._composed |= {option: found.get(f"p{i}", {}) for i, option in enumerate(wanted)}
        return composed

    @property
    def used(self) -> dict[tuple[str, str], dict[str, Any]]:
        """The options that have been composed, by group and name."""
        return self._composed

    def add(self, group: str, name: str, content: dict[str, Any]) -> None:
        """Take an option that is composed already, in the place of any file of that name."""
        self.names[group] = list(dict.fromkeys([*self.names[group], name]))
        self._composed[group, name] = content

    def named_in(self, value: Any) -> list[tuple[str, str]]:
        words = set(_words(value))
        return [(g, name) for g, names in self.names.items() for name in names if name in words]


@dataclass(frozen=True)
class Config:
    """A composed study.

    Attributes:
        values: Every key of ``conf/config.yaml``, resolved, with the command line applied.
        sweep: The same without the command line.
        given: The keys set on the command line, dotted, which override every part of the sweep.
        folders: For a study that is resumed from its folder, where its entries' paths start.
    """

    values: dict[str, Any]
    sweep: dict[str, Any]
    given: dict[str, Any]
    sweep_file: Path | None
    user_conf: Path
    presets: Presets
    folders: dict[str, list[Path]] | None = None


@private_hydra()
def compose_study(overrides: Overrides) -> Config:
    """Compose the defaults, the groups, the sweep and the overrides, of which the later win."""
    forget_secrets()
    user_conf = overrides.user_conf.absolute()
    choices = dict(overrides.choices)
    sweep_file = content = None
    groups = []
    written = overrides.values
    if "sweep" in choices:
        sweep_file = find_sweep(choices.pop("sweep"), user_conf)
        content = read_sweep(sweep_file)
        groups.append(f"+sweep@_global_={_sweep_option(sweep_file, content, choices)}")
        written = cast(dict[str, Any], OmegaConf.to_container(content)) | written
    for group, option in choices.items():
        if option not in (options := group_options(group, user_conf)):
            raise unknown(f"{group} option", redact(option), options)
        groups.append(f"{group}={quoted(option)}")

    presets = Presets(user_conf)
    with errors_in(sweep_file or "the configuration"):
        lists = [written.get(key) for key in ("algorithms", "problems", "parts")]
        composed = presets.compose_with(groups, presets.named_in(lists), content)
        for key in ("cluster", "tracking", "report", "tuning", "algorithm"):
            if not isinstance(composed[key], DictConfig):
                raise ConfigError(f"{key} must be a mapping of settings, not {composed[key]!r}")
        if composed.name is None:
            composed.name = _default_name(sweep_file, overrides.values.get(TUNES) is True)
        sweep = resolved(composed, complete=False)
        given = apply_overrides(composed, overrides)
        values = resolved(composed)
    return Config(values, sweep, given, sweep_file, user_conf, presets)


def _default_name(sweep_file: Path | None, tunes: bool) -> str:
    """Return the study's name. A tuning gets another, and so a folder of its own."""
    if not tunes:
        return sweep_file.stem if sweep_file else "study"
    return f"{sweep_file.stem}-tune" if sweep_file and sweep_file.stem != "tune" else "tune"


def apply_overrides(composed: DictConfig, overrides: Overrides) -> dict[str, Any]:
    """Set the overrides' values in a study, and return those that override its parts too."""
    given = dict(overrides.values) if overrides.overriding else {}
    # A whole key comes first, or it would replace what its dotted keys have set.
    for key, value in sorted(overrides.values.items(), key=lambda item: "." in item[0]):
        if key != "parts":  # a list of their names selects among them
            _override(composed, key, value)
        elif isinstance(value, dict):
            composed.parts = value
            given.pop(key, None)
        else:
            given[key] = value
    return given


def _sweep_option(path: Path, sweep: DictConfig, choices: dict[str, str]) -> str:
    """Return the file's name in the sweep group, and move the options it names to ``choices``."""
    for key in sweep:
        if key not in (*known_keys(), "defaults"):
            raise ConfigError(f"{path}: {unknown('key', key, known_keys())}")
    if path.parent == BUILT_IN / "sweep":
        return path.stem
    for group in ("cluster", "tracking"):
        option = sweep.get(group)
        if isinstance(option, str) or option is False:  # YAML reads a bare off as false
            choices.setdefault(group, sweep.pop(group) or "off")
    return _ANY_FILE


def _compose(overrides: list[str], user_conf: Path, sweep: DictConfig | None) -> DictConfig:
    with search_folders(user_conf) as folders:
        return compose(folders, {} if sweep is None else {_ANY_FILE: sweep}, overrides)


def _override(config: DictConfig, key: str, value: Any) -> None:
    head, _, rest = key.partition(".")
    if head not in known_keys():
        if rest and head in built_in_ids("algorithm"):
            raise ConfigError(f"unknown key {key!r}; the nearest is 'algorithm.{key}'")
        raise unknown("key", head, [*known_keys(), "sweep"])
    if head == "algorithm":
        name, _, setting = rest.rpartition(".")  # the name may hold dots, as in my.py:Mine
        if not name:
            raise ConfigError(
                f"{key} needs a name and a setting, as in algorithm.jade.population=30; "
                "algorithms are chosen as in algorithms=jade"
            )
        earlier: Any = config.algorithm.get(name) or {}
        if isinstance(earlier, DictConfig):
            earlier = OmegaConf.to_container(earlier)  # with its interpolations unresolved
        config.algorithm[name] = {**earlier, setting: value}
    elif rest and head not in ("cluster", "tracking", "report", "tuning", "constraints"):
        raise ConfigError(f"unknown key {key!r}; {head} can only be set as a whole")
    elif key == "report":
        raise ConfigError("report has settings of its own, as in report.enabled=false")
    elif key == "tuning":
        raise ConfigError("tuning has settings of its own, as in tuning.runs=500")
    else:
        if head == "constraints" and rest and isinstance(config.constraints, str):
            config.constraints = {"name": config.constraints}
        OmegaConf.update(config, key, value, merge=False, force_add=True)


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _words(item)


@contextmanager
def errors_in(source: object) -> Iterator[None]:
    try:
        yield
    except ConfigError:
        raise
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = error.__cause__ if not str(error) and error.__cause__ else error
        raise ConfigError(f"{source}: {redact(one_line(cause))}") from error
