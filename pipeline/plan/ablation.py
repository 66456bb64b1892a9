"""An entry's ``ablate``: its components, and the variants that lack some of them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from optcore.algorithms.adapters.foreign import Foreign
from optcore.errors import ConfigError
from optcore.settings import as_list
from optcore.wording import listed
from pipeline.plan.cells import AlgorithmSpec, PlannedAlgorithm
from pipeline.user_code.loader import Loader

_FORMS = "ablate: [eigen, local] for switches, or ablate: {share: 0} with the value for off"


def read_components(written: Any, whole: PlannedAlgorithm, loader: Loader) -> dict[str, Any]:
    """Return each component's setting with the value that turns it off."""
    switches = not isinstance(written, dict)
    names = as_list(written) if switches else list(written)
    if not all(isinstance(name, str) for name in names):
        raise ConfigError(f"{whole.label}: write {_FORMS}, not {written!r}")
    components = dict.fromkeys(names, False) if switches else written
    for name, off in components.items():
        try:
            if names.count(name) > 1:
                raise ConfigError("it is listed twice")
            if name in whole.varied:
                raise ConfigError("the entry also makes a grid of it; give it one value")
            if switches and name in whole.settings:
                _check_switch(name, whole.settings[name])
            _check_change(whole, name, off, loader)
            if switches and name not in whole.settings:
                raise ConfigError(f"it is not known to be a switch; write {_FORMS}")
        except ConfigError as error:
            raise ConfigError(f"{whole.label} cannot ablate {name}: {error}") from error
    return components


def variant_specs(whole: PlannedAlgorithm) -> Iterator[tuple[str, AlgorithmSpec, dict[str, Any]]]:
    """Yield the label, spec and stored record of each variant, once for each set that is off."""
    names = tuple(whole.components)
    labels: dict[tuple[str, ...], str] = {(name,): f"no {name}" for name in names}
    for name in names:
        labels.setdefault(tuple(other for other in names if other != name), f"only {name}")
    labels.setdefault(names, "bare")
    labels.pop((), None)
    for without, label in labels.items():
        spec = _with(whole.spec, {name: whole.components[name] for name in without})
        record = {"of": whole.label, "components": list(names), "without": list(without)}
        yield f"{whole.label} {label}", spec, record


def refuse_mixed_variants(algorithms: list[PlannedAlgorithm]) -> None:
    """Refuse a variant's label that means something else in another part of the sweep."""
    first: dict[str, PlannedAlgorithm] = {}
    for planned in algorithms:
        earlier = first.setdefault(planned.label, planned)
        if earlier.ablation != planned.ablation:
            whole = (earlier.ablation or planned.ablation)["of"]
            raise ConfigError(
                f"{planned.label!r} is a variant of {whole} in one part and something else in "
                f"another; ablate the same components ({_components(earlier, planned)}) in each, "
                "or give the entries different labels"
            )


def _components(*variants: PlannedAlgorithm) -> str:
    return listed(next(each.ablation["components"] for each in variants if each.ablation))


def _check_switch(name: str, value: Any) -> None:
    if value is False:
        raise ConfigError(
            f"it is false already; set {name}: true in the entry or, if true turns the component "
            f"off, write ablate: {{{name}: true}}"
        )
    if value is not True:
        raise ConfigError(
            f"it is {value!r}, and not a switch that is true; give the value that turns it off, "
            f"as in ablate: {{{name}: 0}}"
        )


def _check_change(whole: PlannedAlgorithm, name: str, off: Any, loader: Loader) -> None:
    before, after = (loader.algorithm(_with(whole.spec, own)) for own in ({}, {name: off}))
    if isinstance(before, Foreign) and before.takes_any_setting and name not in whole.settings:
        raise ConfigError(
            f"a program's settings cannot be read from it; give {name} in the entry, with its "
            "value in the whole algorithm"
        )
    with loader.trying(whole.spec.source):
        same = repr(before.identity()) == repr(after.identity())
    if same:
        raise ConfigError("the whole algorithm has that value already, so nothing is turned off")


def _with(spec: AlgorithmSpec, settings: dict[str, Any]) -> AlgorithmSpec:
    return replace(spec, settings=spec.settings | settings, trials={})
