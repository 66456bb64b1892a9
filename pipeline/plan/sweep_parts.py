"""The parts of a sweep, each a full product of algorithms, problems and seeds."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optcore.constraints import get_handler
from optcore.errors import ConfigError, unknown
from optcore.number_text import read_number
from optcore.settings import as_list, whole_number
from optcore.yaml_text import check_count
from pipeline.config.compose import Config
from pipeline.config.value_checks import refuse_other_keys

MAX_RUNS = 1_000_000
MAX_CELLS = 100_000
MAX_BUDGET = 10**12
MAX_DIM = 100_000

_KEYS = ("algorithms", "problems", "dims", "seeds", "budget", "constraints", "bounds_rule")
_RULE = re.compile(r"(?:dim|d)\s*[x*×]?\s*(.+)|(.+?)\s*[x*×]?\s*(?:dim|d)", re.IGNORECASE)


@dataclass(frozen=True)
class Budget:
    """A number of evaluations, for a run or for each dimension, or one for each listed dim."""

    amount: int = 0
    per_dim: bool = False
    by_dim: tuple[tuple[int, int], ...] = ()

    def at(self, dim: int) -> int:
        if amounts := dict(self.by_dim):
            if dim not in amounts:
                raise ConfigError(
                    f"budget has no entry for dim {dim}, only for {', '.join(map(str, amounts))}; "
                    "give one for all, as in budget=10000xdim"
                )
            return amounts[dim]
        return self.amount * dim if self.per_dim else self.amount


@dataclass(frozen=True)
class SweepPart:
    """One part of a sweep, or a whole one without a name. Its entries are as they were written."""

    name: str | None
    algorithms: list[Any]
    problems: list[Any]
    dims: list[int]
    seeds: tuple[int, ...]
    budget: Budget
    handler: dict[str, Any]
    bounds_rule: Any


def read_parts(config: Config) -> list[SweepPart]:
    """Return the parts that are to run, with the command line applied to each."""
    parts = config.values["parts"] or {}
    if not isinstance(parts, dict) or not all(isinstance(part, dict) for part in parts.values()):
        raise ConfigError("parts must map each name to keys, as in parts: {table2: {seeds: 30}}")
    by_name = {str(name): part for name, part in parts.items()}
    chosen = [str(name) for name in as_list(config.given.get("parts"))]
    for name in chosen:
        if name not in by_name:
            raise unknown("part", name, by_name)
    if not by_name:
        return [_read_part(config, None, {})]
    if "problems" in config.given and not chosen:
        chosen = [_part_for(config.values["problems"], by_name, config.sweep["problems"])]
    read = []
    for name, part in by_name.items():
        if name in chosen or not chosen:
            with in_part(name):
                read.append(_read_part(config, name, part))
    return read


@contextmanager
def in_part(name: str | None) -> Iterator[None]:
    """Name the part in which a mistake is found, if the sweep has parts."""
    try:
        yield
    except ConfigError as error:
        if name is None:
            raise
        raise ConfigError(f"part {name}: {error}") from error


def _part_for(problems: Any, parts: dict[str, dict[str, Any]], default: Any) -> str:
    """Return the first part that has one of these problems or its suite, or else the very first.

    In every part, the same problems would be run and counted several times over.
    """

    def ids(entries: Any) -> set[str]:
        return {str(e.get("id") if isinstance(e, dict) else e) for e in as_list(entries)}

    wanted = ids(problems) | {id.partition("/")[0] for id in ids(problems)}
    return max(parts, key=lambda name: bool(wanted & ids(parts[name].get("problems", default))))


def folders_for(config: Config, key: str) -> list[Path]:
    """Return where the relative paths under ``key`` may start: first where they were written."""
    if config.folders:
        return config.folders[key]
    if config.sweep_file is None:
        return [Path.cwd()]
    beside = [config.sweep_file.parent]
    if config.sweep_file.parent == config.user_conf / "sweep":
        beside.append(config.user_conf.parent)
    return [Path.cwd(), *beside] if key in config.given else [*beside, Path.cwd()]


def read_budget(value: Any) -> Budget:
    """Read ``20000``, ``2e4``, a rule such as ``10000 x dim``, or a mapping from dim to those."""
    if isinstance(value, dict) and value:
        dims = read_dims([int(dim) if str(dim).isdecimal() else dim for dim in value])
        rules = zip(dims, map(_budget_rule, value.values()), strict=True)
        return Budget(by_dim=tuple((dim, rule.at(dim)) for dim, rule in rules))
    return _budget_rule(value)


def _budget_rule(value: Any) -> Budget:
    per_dim = False
    if isinstance(value, str):
        check_count("budget", value)
        rule = _RULE.fullmatch(value.strip())
        amount = (rule[1] or rule[2]) if rule else value.strip()
        number = read_number(amount.replace("_", ""), ".")
        if number is None:
            raise ConfigError(
                f"budget must be a number or a rule such as '10000 x dim', not {value!r}"
            )
        per_dim = rule is not None
        value = int(number) if number.is_integer() else number
    return Budget(_at_most("budget", value, 1, MAX_BUDGET), per_dim)


def read_dims(value: Any) -> list[int]:
    return _distinct("dim", [_at_most("dim", dim, 1, MAX_DIM) for dim in as_list(value)])


def check_size(count: int, what: str, limit: int) -> None:
    if count > limit:
        raise ConfigError(
            f"the plan has at least {count:,} {what}, beyond the limit of {limit:,}; "
            "split it into several studies"
        )


def overridden_handler(
    handler: Any, values: dict[str, Any], given: Collection[str]
) -> dict[str, Any]:
    """Return a part's ``constraints`` as a mapping, with each ``constraints.KEY`` that is given."""
    overall = values["constraints"] if isinstance(values["constraints"], dict) else {}
    typed = {key: value for key, value in overall.items() if f"constraints.{key}" in given}
    return (handler if isinstance(handler, dict) else {"name": handler}) | typed


def _read_part(config: Config, name: str | None, keys: dict[str, Any]) -> SweepPart:
    refuse_other_keys("key", keys, _KEYS)
    values = {key: keys.get(key, config.values[key]) for key in _KEYS}
    values |= {key: config.values[key] for key in _KEYS if key in config.given}
    for key, example in (("algorithms", "jade,lshade"), ("problems", "cec2017")):
        if not as_list(values[key]):
            raise ConfigError(f"the study has no {key}; give some, as in {key}={example}")
    handler = overridden_handler(values["constraints"], config.values, config.given)
    return SweepPart(
        name=name,
        algorithms=as_list(values["algorithms"]),
        problems=as_list(values["problems"]),
        dims=read_dims(values["dims"]),
        seeds=_read_seeds(values["seeds"]),
        budget=read_budget(values["budget"]),
        handler=get_handler(handler).spec(),
        bounds_rule=values["bounds_rule"],
    )


def _read_seeds(value: Any) -> tuple[int, ...]:
    if not isinstance(value, list) and not _is_range(value):
        count = whole_number("seeds (a count, or else a list)", value, low=1)
        check_size(count, "runs", MAX_RUNS)
        return tuple(range(1, count + 1))
    if not value:
        raise ConfigError("seeds is empty; give a count such as 5, or a list such as [1,2,3]")
    seeds: list[int] = []
    for item in as_list(value):
        first, last = _ends(item) if _is_range(item) else (item, item)
        first, last = (_at_most("seed", end, 0, 2**63 - 1) for end in (first, last))
        check_size(len(seeds) + last - first + 1, "runs", MAX_RUNS)
        seeds += range(first, last + 1)
    return tuple(sorted(_distinct("seed", seeds)))


def _is_range(value: Any) -> bool:
    """Whether it is meant as a range, even if it is written as 11-20 or 11:20."""
    return isinstance(value, str) and bool(re.search(r"\.\.|[0-9]\s*[-:]\s*[0-9]", value))


def _ends(seeds: str) -> tuple[int, int]:
    written = re.fullmatch(r"\s*([0-9]{1,30})\s*\.\.\s*([0-9]{1,30})\s*", seeds)
    if not written or int(written[1]) > int(written[2]):
        raise ConfigError(
            "a range of seeds is written as 11..20, with both ends and the lower first, "
            f"not {seeds!r}"
        )
    return int(written[1]), int(written[2])


def _at_most(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, int | float) and value > high:
        raise ConfigError(f"{name} must be at most {high:,}, not {value}")
    return whole_number(name, value, low)


def _distinct(name: str, values: list[int]) -> list[int]:
    for value, count in Counter(values).items():
        if count > 1:
            raise ConfigError(f"{name} {value} is repeated; list each {name} once")
    return values
