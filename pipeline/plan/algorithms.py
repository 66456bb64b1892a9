"""The ``algorithms`` list: presets, settings, grids, ablations and labels."""

import dataclasses
import json
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from optcore.algorithms import algorithm_ids, is_known
from optcore.algorithms.adapters.foreign import Foreign
from optcore.algorithms.adapters.inspection.files import file_id
from optcore.errors import ConfigError, unknown
from optcore.wording import listed
from pipeline.config.compose import Config
from pipeline.plan.ablation import read_components, variant_specs
from pipeline.plan.cells import AlgorithmSpec, PlannedAlgorithm
from pipeline.plan.entries import (
    PREVIOUS,
    as_entry,
    default_label,
    grid,
    is_previous,
    origin_of,
    sweep_entry,
)
from pipeline.plan.sweep_parts import SweepPart, folders_for, read_dims
from pipeline.secret_values import (
    concealed_throughout,
    has_secret,
    keep_passwords_secret,
    keyed,
    shown,
)
from pipeline.sources.project import Project
from pipeline.user_code.algorithms import known_facts
from pipeline.user_code.loader import Loader
from stats.errors import InputError

_NOT_SETTINGS = ("id", "label", "files", "colour")
_RULE = "bounds_rule"


class _Variant(NamedTuple):
    """One point of an entry's grid."""

    planned: PlannedAlgorithm
    fixed: dict[str, Any]  # the entry's own settings that its grid does not vary
    ablate: Any  # as the entry has it


class AlgorithmReader:
    """Reads the lists of a sweep's parts.

    Later layers win: the study's ``bounds_rule``, the preset, the entry, ``algorithm.NAME`` in the
    sweep, and the same on the command line.
    """

    def __init__(self, config: Config, loader: Loader, project: Project) -> None:
        self._project = project
        self._config = config
        self._loader = loader
        self._names_seen: set[str] = set()
        self.without_rule: dict[str, None] = {}  # the families that lack the setting, in order
        self._presets = config.presets.names["algorithm"]
        self._typed = {
            name: {k: v for k, v in extra.items() if f"algorithm.{name}.{k}" in config.given}
            for name, extra in config.values["algorithm"].items()
            if isinstance(extra, dict)
        }

    def read(self, part: SweepPart) -> list[PlannedAlgorithm]:
        groups = [self._expand(self._entry(item, part), part) for item in part.algorithms]
        uses = Counter(point.planned.label for group in groups for point in group)
        algorithms: dict[str, PlannedAlgorithm] = {}
        for planned, fixed, ablate in (point for group in groups for point in group):
            whole = _told_apart(planned, fixed) if uses[planned.label] > 1 else planned
            for each in self._ablated(whole, ablate):
                if earlier := algorithms.get(each.label):
                    raise ConfigError(_clash(earlier, each))
                algorithms[each.label] = each
        return list(algorithms.values())

    def refuse_unused_settings(self) -> None:
        """Refuse a setting for an algorithm that no part has. Call it after reading them all."""
        replaced = self._config.given.keys() & {"algorithms", "parts"}
        for name in self._config.values["algorithm"]:
            on_command_line = any(k.startswith(f"algorithm.{name}.") for k in self._config.given)
            if name not in self._names_seen and (on_command_line or not replaced):
                error = unknown("algorithm", name, sorted(self._names_seen))
                raise ConfigError(f"algorithm.{name} sets nothing in this study: {error}")

    def after_trials(self, planned: PlannedAlgorithm) -> PlannedAlgorithm:
        """Return a planned algorithm with what the trials on the study's problems have found."""
        algorithm = self._loader.algorithm(planned.spec)
        if not isinstance(algorithm, Foreign):
            return planned
        planned.spec.trials.update(algorithm.trials)
        facts = planned_algorithm(planned.spec, planned.family, planned.varied, self._loader).facts
        return dataclasses.replace(planned, facts=facts)

    def _ablated(self, whole: PlannedAlgorithm, ablate: Any) -> Iterator[PlannedAlgorithm]:
        """Yield an algorithm and its variants. A tuning leaves those to its tuned.yaml."""
        whole = dataclasses.replace(whole, components=read_components(ablate, whole, self._loader))
        yield whole
        for label, spec, record in variant_specs(whole):
            try:
                variant = planned_algorithm(spec, whole.family, {}, self._loader)
            except ConfigError as error:
                without = listed(record["without"])
                raise ConfigError(
                    f"the ablation needs {whole.label} to run without {without}, but: {error}"
                ) from error
            if not self._config.values["tuning"]["enabled"]:
                yield dataclasses.replace(variant, label=label, files=whole.files, ablation=record)

    def _entry(self, item: Any, part: SweepPart) -> dict[str, Any]:
        """Return an item's entry. On the command line, a label stands for the sweep's entry."""
        if "algorithms" in self._config.given:
            item = sweep_entry(item, self._config.sweep, part.name) or item
        return as_entry("algorithm", item)

    def _expand(self, entry: dict[str, Any], part: SweepPart) -> list[_Variant]:
        """Return each point of an entry's grid, with its preset and the overrides applied."""
        name = entry["id"]
        if name in self._presets:
            preset = {"id": name, "label": name} | self._config.presets.get("algorithm", name)
            preset = as_entry("algorithm", preset)
            entry = preset | entry | {"id": preset["id"]}
        folders = folders_for(self._config, "algorithms")
        id, source = self._project.source("algorithms", entry, folders)
        if source is None and id not in self._presets and not is_known(id):
            raise unknown("algorithm", id, {*algorithm_ids(), *self._presets})
        origin = origin_of(entry["id"], folders)
        version = PREVIOUS if is_previous(entry["id"]) else ""
        family = entry.get("label", default_label(id) + version)

        settings = {str(key): value for key, value in entry.items() if key not in _NOT_SETTINGS}
        for layer in (self._config.values["algorithm"], self._typed):
            for alias in dict.fromkeys((id, default_label(id), name, family)):
                self._override(settings, alias, layer)
        space, tuned = settings.pop("space", None), _tuned(settings.pop("tuned", None), family)
        ablate = settings.pop("ablate", None)

        inherited = {}
        if part.bounds_rule is not None and _RULE not in settings:
            first = AlgorithmSpec(
                id, source, settings | next(grid("algorithm", family, settings)), origin
            )
            if _RULE in self._loader.algorithm(first).settings():
                inherited = {_RULE: part.bounds_rule}
            else:
                self.without_rule[family] = None
        everything = settings | inherited
        colour = _colour(entry, family)
        return [
            _Variant(
                dataclasses.replace(
                    planned_algorithm(
                        AlgorithmSpec(id, source, everything | point, origin),
                        family,
                        point,
                        self._loader,
                    ),
                    colour=colour,
                    files=entry.get("files"),
                    space=space,
                    tuned=tuned,
                ),
                {key: value for key, value in settings.items() if key not in point},
                ablate,
            )
            for point in grid("algorithm", family, everything)
        ]

    def _override(self, settings: dict[str, Any], alias: str, layer: dict[str, Any]) -> None:
        """Apply ``algorithm.ALIAS.SETTING``, and ``algorithm.ALIAS.SETTING.KEY`` to a mapping."""
        self._names_seen.add(alias)
        for name, extra in layer.items():
            owner, _, setting = str(name).rpartition(".")
            is_key = owner == alias and setting.isidentifier() and not file_id(str(name))
            if name != alias and not is_key:
                continue
            if not isinstance(extra, dict | None):
                raise ConfigError(f"algorithm.{name} must be a mapping of settings")
            self._names_seen.add(name)
            if not is_key:
                settings |= extra or {}
            elif isinstance(earlier := settings.get(setting, {}), dict):
                settings[setting] = earlier | (extra or {})
            else:
                raise ConfigError(f"algorithm.{name} is not a mapping, so it has no keys")


def planned_algorithm(
    spec: AlgorithmSpec, family: str, point: dict[str, Any], loader: Loader
) -> PlannedAlgorithm:
    """Build an algorithm once, to learn its settings and identity. `point` is that of its grid."""
    algorithm = loader.algorithm(spec)
    with loader.trying(spec.source):
        described = [algorithm.settings(), algorithm.identity(), known_facts(algorithm)]
    settings, (revision, identity), facts = json.loads(json.dumps(described, default=_plain))
    clear_identity = None
    if spec.source or spec.id not in algorithm_ids():
        keep_passwords_secret(settings)
        secret = {name: value for name, value in spec.settings.items() if has_secret(value)}
        settings = shown(_updated(settings, secret))
        if (hashed := keyed(_updated(identity, secret))) != identity:
            identity, clear_identity = hashed, identity
            settings, facts = concealed_throughout([settings, facts])  # as in derived values
    varied = {key: settings[key] for key in point}
    revision += f"+{spec.source.digest}" if spec.source else ""
    label = _labelled(family, varied)
    return PlannedAlgorithm(
        label, family, varied, spec, settings, revision, identity, facts, clear_identity
    )


def _clash(first: PlannedAlgorithm, second: PlannedAlgorithm) -> str:
    if bool(first.ablation) == bool(second.ablation):
        return f"algorithm {first.label!r} is listed twice; remove one, or give each its own label"
    whole = (first.ablation or second.ablation)["of"]
    return f"the ablation of {whole} needs the label {first.label!r}; give that entry another"


def _colour(entry: dict[str, Any], family: str) -> str | None:
    if "colour" not in entry:
        return None
    from stats.colours import checked_colour

    try:
        return checked_colour(entry["colour"], family)
    except InputError as error:
        raise ConfigError(str(error)) from error


def _tuned(record: Any, family: str) -> dict[str, Any] | None:
    """Return the entry's account of its tuning, which tuned.yaml writes and users may too."""
    match record:
        case None:
            return None
        case {"runs": int(runs), "problems": dict(problems), **others} if not others:
            dims = {str(name): read_dims(own) for name, own in problems.items()}
            return {"runs": runs, "problems": dims}
    raise ConfigError(
        f"{family}: tuned must give the runs of the search and its problems with their dimensions, "
        "as in {runs: 1000, problems: {cec2014/f1: [10]}}"
    )


def _updated(settings: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    return {name: given.get(name, value) for name, value in settings.items()}


def _told_apart(planned: PlannedAlgorithm, fixed: dict[str, Any]) -> PlannedAlgorithm:
    """Return an algorithm with its own settings added to the label that it shares."""
    family = _labelled(planned.family, fixed)
    return dataclasses.replace(planned, family=family, label=_labelled(family, planned.varied))


def _labelled(name: str, settings: dict[str, Any]) -> str:
    words = {k: v if isinstance(v, str) else json.dumps(v) for k, v in shown(settings).items()}
    return " ".join([name, *(f"{key}={value}" for key, value in words.items())])


def _plain(value: Any) -> Any:
    """Return a default as plain data, or else its name, since the source's hash covers it."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return getattr(value, "__qualname__", type(value).__qualname__)
